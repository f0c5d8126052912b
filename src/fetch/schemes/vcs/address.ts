// Turns the parts of a URL into words that a client cannot take for an option, or for another host or directory.

import { BbfetchError } from "../../../common/error.js";
import { isAbsolute, normalize } from "../../../common/path.js";
import { invalidParameter } from "../../errors.js";
import type { SourceUrl } from "../../plan/source.js";
import { quote } from "../../plan/url.js";
import type { Parameter } from "../../scheme.js";

export const PROTO: Parameter = {
  name: "proto",
  description: "The older spelling of `protocol`.",
  obsolete: "protocol",
};

const HOST = /^(?:\w[\w.-]*|\[[\da-f:.]+\])(?::\d+)?$/i;
const USER = /^\w[\w.+%@-]*$/;

/** Returns a host and its port, unless clients could disagree on what they name. */
export function checkedHost(host: string): string {
  if (HOST.test(host)) return host;
  throw new BbfetchError("malformed-url", host ? `"${host}" is not a host name` : "the URL names no host", {
    hint: "write scheme://host/path or scheme://host:port/path",
  });
}

export function splitPort(host: string): { name: string; port: string | undefined } {
  const port = /:(\d+)$/.exec(checkedHost(host))?.[1];
  return { name: port ? host.slice(0, -port.length - 1) : host, port };
}

/** `user@`, or nothing if there is no user. */
export function loginPrefix(user: string): string {
  if (!user) return "";
  if (USER.test(user)) return `${user}@`;
  throw new BbfetchError("malformed-url", "the URL's user name holds characters that a client could misread", {
    hint: "start it with a letter or a digit, and use only those and . _ + - @",
  });
}

/** The URL that a client is given. It never holds a password. */
export function clientUrl(protocol: string, { host, path, user }: Pick<SourceUrl, "host" | "path" | "user">): string {
  if (!/^[a-z][a-z\d+-]*$/.test(protocol)) {
    throw invalidParameter("protocol", `is "${protocol}", which names no protocol`, "write for example protocol=https");
  }
  const authority = protocol === "file" ? "" : loginPrefix(user) + checkedHost(host);
  // To hg, one slash after an SSH host starts in the home directory and two start at the root.
  const root = protocol === "ssh" && path.startsWith("//") ? "/" : "";
  return `${protocol}://${authority}${root}${quote(normalize(`/${path}`))}`;
}

/** Normalizes a path that a recipe or a server chose, unless it leaves the directory that it is meant for. */
export function relativePath(path: string, what: string): string {
  if (!isAbsolute(path) && !path.split("/").includes("..") && !path.includes("\0")) return normalize(path);
  throw new BbfetchError("path-escape", `${what} "${path}" leads outside its directory`, {
    hint: "use a relative path without `..`",
  });
}
