// For code that writes or deletes at a path that a recipe chose.

import { chmodSync, readdirSync, rmdirSync, unlinkSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { type BytePath, childOf, native, toBytePath, toText } from "./byte-path.js";
import { confine, inspect, realPath } from "./confine.js";
import { errnoOf, escapes, explain } from "./errors.js";
import { Job } from "./job.js";

/**
 * The absolute, link-free place that `path` (relative to `root`, or absolute) leads to, which may be the root itself.
 * Neither needs to exist, and nothing is created. Throws `path-escape` if `..` or a link leads outside the root.
 */
export function resolveBelow(root: string, path: string): string {
  try {
    const realRoot = realPath(root);
    const place = confine(realRoot, toBytePath(path));
    // Bytes that are not UTF-8 would come back as another path, which nothing has checked.
    if (toBytePath(toText(place)) !== place) throw escapes(toBytePath(path), realRoot);
    return toText(place);
  } catch (error) {
    throw errnoOf(error) ? explain(error, `look below ${root}`) : error;
  }
}

/** Removes a file or a tree, read-only directories included, if it exists. Links are removed, never followed. */
export async function removeTree(path: string): Promise<void> {
  try {
    // Resolved, since a trailing slash would follow a link.
    await remove(toBytePath(resolve(path)), new Job({}));
  } catch (error) {
    throw explain(error, `remove ${path}`);
  }
}

async function remove(path: BytePath, job: Job): Promise<void> {
  if (job.shouldPause) await job.pause();
  const stats = inspect(path);
  if (!stats) return;
  if (!stats.isDirectory()) return unlinkSync(native(path));
  if ((stats.mode & 0o700) !== 0o700) chmodSync(native(path), 0o700);
  for (const name of readdirSync(native(path), "latin1")) await remove(childOf(path, name), job);
  rmdirSync(native(path));
}

/** `removeTree` for a path that must lie within `root`. If the path itself is a link, only the link goes. */
export async function removeBelow(root: string, path: string): Promise<void> {
  const name = basename(path);
  const isRoot = resolve(root, path) === resolve(root);
  const named = name !== "" && name !== "." && name !== ".." && !isRoot;
  await removeTree(named ? resolve(resolveBelow(root, dirname(path)), name) : resolveBelow(root, path));
}

/** Writes a small file at `path` below `root`, creating its directories and replacing any file or link there. */
export async function writeFileBelow(root: string, path: string, content: string | Uint8Array): Promise<void> {
  const { writeTree } = await import("./tree-writer.js");
  const bytes = Buffer.from(content);
  await writeTree(`write ${path}`, { root, subdir: dirname(path) }, (tree) => {
    tree.addFile({ path: toBytePath(basename(path)), mode: 0o666, masked: true, size: bytes.length })?.end(bytes);
  });
}
