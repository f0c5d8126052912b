import { basename, normalize } from "../../../common/path.js";
import type { FetchContext } from "../../context.js";
import type { Source, SourceUrl } from "../../plan/source.js";
import type { Scheme, SchemeContext } from "../../scheme.js";
import { clientUrl, requireAllowedRedirects } from "./address.js";
import {
  type CheckoutPlace,
  checkoutAt,
  dotted,
  readRevision,
  revisionOf,
  scmdataParameter,
  tarballPath,
  unlessKept,
  writeSnapshot,
} from "./snapshot.js";

function placeOf({ host, path }: SourceUrl, context: SchemeContext): CheckoutPlace {
  const parent = normalize(`./${host}${path}`);
  return { store: context.directory("BZRDIR", "bzr"), parent, member: basename(parent) };
}

async function branchUrl(source: Source, context: FetchContext): Promise<string> {
  const url = clientUrl(source.params.protocol ?? "http", source);
  await requireAllowedRedirects(url, context);
  return url;
}

async function revisionNumber(source: Source, options: string[], context: FetchContext): Promise<string> {
  const url = await branchUrl(source, context);
  const { stdout } = await context.run(["revno", ...options, "--", url], { remote: url });
  return readRevision(stdout, /^([\d.]+)$/m, url);
}

export const bazaar: Scheme<undefined> = {
  names: ["bzr"],
  checksums: "optional",
  revisions: "numbers",
  client: {
    program: "bzr",
    alternatives: ["brz"],
    debianPackage: "brz",
    fetchcmd: "bzr",
    environment: ["BRZ_SSH", "BZR_SSH"],
  },
  parameters: [
    { name: "protocol", description: "`http` (the default), `https`, `bzr`, `bzr+ssh`, `sftp` or `file`." },
    { name: "proto", description: "The older spelling of `protocol`.", obsolete: "protocol" },
    { name: "rev", description: "The revision, in place of `SRCREV`." },
    { name: "tag", description: "The same as `rev`." },
    scmdataParameter("`.bzr`"),
  ],

  plan({ host, path }, context) {
    const revisions = context.revisions().slice(0, 1);
    return { localpath: tarballPath(context, "bzr", host, dotted(path), revisionOf(revisions)), revisions };
  },

  async download(source, target, context) {
    const place = placeOf(source, context);
    const remote = await branchUrl(source, context);
    const wanted = ["--quiet", `--revision=${revisionOf(source.revisions)}`, "--", remote];
    const create = (directory: string) => context.run(["branch", ...wanted, directory], { remote });
    const reuse = async (cwd: string): Promise<boolean> => {
      if (context.files.kind(`${cwd}/.bzr/checkout`) !== "directory") return false;
      const status = await context.run(["status", "--short"], { cwd, mayFail: true });
      if (status.exitCode !== 0 || status.stdout !== "") return false;
      return (await context.run(["pull", "--overwrite", ...wanted], { cwd, remote, mayFail: true })).exitCode === 0;
    };
    await writeSnapshot(target, { ...place, exclude: unlessKept(source, ".bzr", ".bzrtags"), create, reuse }, context);
  },

  latestRevision: (source, _revision, context) => revisionNumber(source, [], context),

  async check(source, context) {
    const pinned = source.revisions.filter(({ floating }) => !floating).map(({ value }) => `--revision=${value}`);
    await revisionNumber(source, pinned, context);
  },

  leftovers: checkoutAt(placeOf),
};
