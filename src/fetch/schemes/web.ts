import { basename } from "../../common/path.js";
import { invalidParameter } from "../errors.js";
import type { Scheme } from "../scheme.js";
import { DOWNLOAD_FILENAME, planFile } from "./storage/object.js";

export const web: Scheme<undefined> = {
  names: ["http", "https", "ftp", "ftps"],
  checksums: "expected",
  parameters: [
    DOWNLOAD_FILENAME,
    { name: "redirectauth", description: "Has no effect: a login is never sent to another host." },
  ],

  plan({ type, host, path, params }, context) {
    if (params.protocol === "git") {
      const hint = `to clone over ${type}, write git://${host}${path};protocol=${type}`;
      throw invalidParameter("protocol=git", `means nothing to ${type}://, which downloads one file`, hint);
    }
    return planFile((params.downloadfilename ?? basename(path)) || host + path.replaceAll("/", "."), context);
  },

  download: (source, target, context) => context.web.download(source.remote, target, source),

  check: (source, context) => context.web.check(source.remote, source),
};
