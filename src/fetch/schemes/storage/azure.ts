import { BbfetchError } from "../../../common/error.js";
import type { SourceUrl } from "../../plan/source.js";
import { quote } from "../../plan/url.js";
import type { Scheme, SchemeContext } from "../../scheme.js";
import { checkedHost } from "../vcs/address.js";
import { DOWNLOAD_FILENAME, planObject } from "./object.js";

function blobUrl({ host, path }: SourceUrl, { variables }: SchemeContext): string {
  const signature = variables.get("AZ_SAS") ?? "";
  if (signature && !signature.startsWith("?")) {
    const name = variables.nameOf("AZ_SAS");
    throw new BbfetchError("invalid-value", `${name} does not start with "?"`, {
      hint: `write the signature as the query of a URL: ${name} = "?sv=..."`,
    });
  }
  return `https://${checkedHost(host)}${quote(path)}${signature}`;
}

export const azure: Scheme<undefined> = {
  names: ["az"],
  checksums: "expected",
  parameters: [DOWNLOAD_FILENAME],
  plan: planObject,
  download: (source, target, context) => context.web.download(blobUrl(source, context), target, source),
  check: (source, context) => context.web.check(blobUrl(source, context), source),
};
