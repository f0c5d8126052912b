import { BbfetchError } from "../../../common/error.js";
import { packageBehaviour } from "../../../releases/packages.js";
import type { FetchContext } from "../../context.js";
import type { Source } from "../../plan/source.js";
import { unquote, withoutParameters } from "../../plan/url.js";
import type { Scheme } from "../../scheme.js";
import { PROTOCOL, protocolOf } from "./registry.js";

const CRATES_IO = "crates.io";
const CDN = "https://static.crates.io/crates";
const API = "https://crates.io/api/v1/crates";

/** The directory source that OpenEmbedded's cargo class points cargo at. */
const VENDOR_DIRECTORY = "cargo_home/bitbake";

interface Crate {
  /** `NAME-VERSION`, which is the crate's one top-level directory. */
  readonly directory: string;
  /** Its address on the CDN, if it comes from crates.io. */
  readonly cdn: string | undefined;
}

function malformed(url: string): BbfetchError {
  return new BbfetchError("malformed-url", `${url} does not name a crate`, {
    hint: "write it as crate://HOST/NAME/VERSION",
  });
}

/** The API is rate-limited and only redirects to the CDN, so it is asked only where the CDN may not be. */
function addressOf({ remote, details: { cdn } }: Source<Crate>, context: FetchContext): string {
  return cdn !== undefined && context.mayContact(cdn) ? cdn : remote;
}

function isOwnCrate({ checksumName }: Source<Crate>, { variables, release }: FetchContext): boolean {
  return checksumName === variables.get(packageBehaviour(release).ownCrateHasVersion ? "BP" : "BPN");
}

export const crate: Scheme<Crate> = {
  names: ["crate"],
  checksums: "expected",
  parameters: [{ name: "name", description: "Names the checksum flags, in place of `NAME-VERSION`." }, PROTOCOL],

  plan({ url, type, params }, context) {
    const parts = withoutParameters(url).slice(`${type}://`.length).split("/");
    const [version, name, registry] = [parts.pop(), parts.pop(), parts.join("/")];
    if (!registry || !name || !version) throw malformed(url);
    const { crateCdn, versionedCrateNames } = packageBehaviour(context.release);
    const written = `${name}-${version}`;
    const directory = unquote(written);
    if (directory.includes("/")) throw malformed(url);

    const path = `/${name}/${version}/download`;
    const cdn = registry === CRATES_IO ? CDN + path : undefined;
    return {
      localpath: context.below(
        context.downloadDir,
        `${context.behaviour.literalFileNames ? written : directory}.crate`,
      ),
      remote: cdn ? (crateCdn ? cdn : API + path) : `${protocolOf(params)}://${registry}${path}`,
      checksumName: params.name ?? (versionedCrateNames ? written : name),
      details: { directory, cdn },
    };
  },

  download: (source, target, context) => context.web.download(addressOf(source, context), target, source),

  check: (source, context) => context.web.check(addressOf(source, context), source),

  async unpack(source, root, context) {
    const { files } = context;
    if (isOwnCrate(source, context)) return files.unpack(source.localpath, { root, format: "tar" });
    const vendor = files.resolveBelow(root, VENDOR_DIRECTORY);
    await files.unpack(source.localpath, { root: vendor, format: "tar" });
    // Cargo compares `package` with Cargo.lock. No file is listed, so that a recipe may patch any.
    const checksums = `{"files": {}, "package": "${await files.digest(source.localpath, "sha256")}"}`;
    await files.writeBelow(vendor, `${source.details.directory}/.cargo-checksum.json`, checksums);
  },
};
