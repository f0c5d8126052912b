// What the schemes that download from a package registry share.

import { invalidParameter } from "../../errors.js";
import type { UrlParameters } from "../../plan/url.js";
import type { Parameter } from "../../scheme.js";

export const PROTOCOL: Parameter = {
  name: "protocol",
  description: "How the registry is reached: `https`, which is the default, or `http`.",
};

export function protocolOf({ protocol = "https" }: UrlParameters): string {
  if (protocol === "https" || protocol === "http") return protocol;
  throw invalidParameter("protocol", `is "${protocol}", which no registry speaks`, "use https or http");
}
