import { basename } from "../../common/path.js";
import { invalidParameter } from "../errors.js";
import { unquote } from "../plan/url.js";
import type { Scheme } from "../scheme.js";

export const web: Scheme<undefined> = {
  names: ["http", "https", "ftp", "ftps"],
  checksums: "expected",
  parameters: [
    { name: "downloadfilename", description: "The file's name in `DL_DIR`, in place of the URL's last component." },
    { name: "redirectauth", description: "Has no effect: a login is never sent to another host." },
  ],

  plan({ type, host, path, params }, context) {
    if (params.protocol === "git") {
      const hint = `to clone over ${type}, write git://${host}${path};protocol=${type}`;
      throw invalidParameter("protocol=git", `means nothing to ${type}://, which downloads one file`, hint);
    }
    const name = (params.downloadfilename ?? basename(path)) || host + path.replaceAll("/", ".");
    return { localpath: context.below(context.downloadDir, context.behaviour.literalFileNames ? name : unquote(name)) };
  },

  download: (source, target, context) => context.web.download(source.remote, target, source),

  check: (source, context) => context.web.check(source.remote, source),
};
