// Both schemes speak SFTP, in which a path is data. With scp's older protocol it would be a word of a remote shell.

import { basename, normalize } from "../../../common/path.js";
import { BbfetchError } from "../../../common/error.js";
import type { FetchContext } from "../../context.js";
import { invalidParameter } from "../../errors.js";
import type { Source, SourceUrl } from "../../plan/source.js";
import type { Client, Scheme } from "../../scheme.js";
import { loginPrefix, splitPort } from "../vcs/address.js";
import { DOWNLOAD_FILENAME, planObject, receive } from "./object.js";

const SFTP: Client = { program: "sftp", debianPackage: "openssh-client" };

function refuseGit({ type, host, path, params }: SourceUrl): void {
  if (params.protocol !== "git") return;
  const hint = `to clone over SSH, write git://${host}${path};protocol=ssh`;
  throw invalidParameter("protocol=git", `means nothing to ${type}://, which copies files`, hint);
}

/** One word of an sftp command. Within quotes, sftp takes pattern characters literally. */
function quoted(path: string): string {
  if (!/[\0\r\n]/.test(path)) return `"${path.replace(/["\\]/g, "\\$&")}"`;
  throw new BbfetchError("malformed-url", "the path holds a line break", { hint: "correct the URL" });
}

/** A session starts in the home directory, which the URL spells `/~/`. */
function remotePath({ path }: SourceUrl): string {
  return quoted(path.replace(/^\/~\//, "./"));
}

async function run(source: Source, command: string, context: FetchContext): Promise<void> {
  const { name, port } = splitPort(source.host);
  const args = ["-oBatchMode=yes", "-b", "-", ...(port ? ["-P", port] : []), "--", loginPrefix(source.user) + name];
  await context.run(args, { input: `${command}\n`, remote: `${source.type}://${source.host}/` });
}

function transfer(get: string): Pick<Scheme<undefined>, "download" | "check"> {
  return {
    download: (source, target, context) =>
      receive(source, target, context, (output) =>
        run(source, `${get} ${remotePath(source)} ${quoted(output)}`, context),
      ),
    check: (source, context) => run(source, `ls ${remotePath(source)}`, context),
  };
}

export const sftp: Scheme<undefined> = {
  names: ["sftp"],
  checksums: "expected",
  client: { ...SFTP, fetchcmd: "sftp" },
  parameters: [DOWNLOAD_FILENAME],
  plan(url, context) {
    refuseGit(url);
    return planObject(url, context);
  },
  ...transfer("get"),
};

export const ssh: Scheme<undefined> = {
  names: ["ssh"],
  client: { ...SFTP, fetchcmd: "sftp" },
  plan(url, context) {
    refuseGit(url);
    return { localpath: context.below(context.downloadDir, basename(normalize(url.path))) };
  },
  ...transfer("get -R"),
};
