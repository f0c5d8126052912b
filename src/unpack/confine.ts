import { lstatSync, readlinkSync, type Stats } from "node:fs";
import { resolve } from "node:path";
import { dirname, isAbsolute, isWithin } from "../common/path.js";
import { type BytePath, childOf, native, toBytePath } from "./byte-path.js";
import { errnoOf, escapes } from "./errors.js";

/** As many as Linux follows. */
const MAX_LINKS = 40;

/** What is at `path`, without following a final link; undefined if nothing is. */
export function inspect(path: BytePath): Stats | undefined {
  try {
    return lstatSync(native(path), { throwIfNoEntry: false });
  } catch (error) {
    if (errnoOf(error) === "ENOTDIR") return undefined;
    throw error;
  }
}

/** Where `path` leads from the link-free `start`, whether or not it exists. Undefined if its links form a loop. */
function follow(start: BytePath, path: BytePath): BytePath | undefined {
  let reached = isAbsolute(path) ? "/" : start;
  let links = 0;
  const ahead = path.split("/").reverse();
  for (let name = ahead.pop(); name !== undefined; name = ahead.pop()) {
    if (name === "" || name === ".") continue;
    const next = name === ".." ? dirname(reached) : childOf(reached, name);
    if (!inspect(next)?.isSymbolicLink()) {
      reached = next;
      continue;
    }
    if (++links > MAX_LINKS) return undefined;
    const target = readlinkSync(native(next), "latin1");
    if (isAbsolute(target)) reached = "/";
    ahead.push(...target.split("/").reverse());
  }
  return reached;
}

/** The absolute, link-free spelling of a path that the caller trusts. It need not exist. */
export function realPath(path: string): BytePath {
  const absolute = toBytePath(resolve(path));
  return follow("/", absolute) ?? absolute;
}

/** The link-free place that `path` leads to from the link-free `root`, which must lie within that root. */
export function confine(root: BytePath, path: BytePath): BytePath {
  const place = path.includes("\0") ? undefined : follow(root, path);
  if (place === undefined || !isWithin(root, place)) throw escapes(path, root);
  return place;
}
