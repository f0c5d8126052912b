import { lstatSync, readdirSync, readlinkSync, type Stats, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { BbfetchError } from "../common/error.js";
import { isWithin } from "../common/path.js";
import { type BytePath, childOf, native, quoted, toBytePath } from "./byte-path.js";
import { inspect, realPath } from "./confine.js";
import { unsupported } from "./errors.js";
import type { FileMember } from "./member.js";
import type { CopyOptions } from "./options.js";
import { withSource } from "./source.js";
import { type TreeWriter, writeTree } from "./tree-writer.js";

/** The copy has another owner, so the set-id bits go. */
function memberFor(path: BytePath, { mode, mtimeMs, size }: Stats): FileMember {
  return { path, mode: mode & 0o777, masked: false, mtime: mtimeMs / 1000, size };
}

async function copyEntry(from: BytePath, to: BytePath, tree: TreeWriter): Promise<void> {
  if (tree.job.shouldPause) await tree.job.pause();
  const stats = lstatSync(native(from));
  const member = memberFor(to, stats);
  if (stats.isSymbolicLink()) return tree.addSymlink(member, readlinkSync(native(from), "latin1"));
  if (stats.isFIFO()) return tree.addFifo(member);
  if (stats.isFile()) return copyFile(from, member, tree);
  if (!stats.isDirectory()) throw unsupported(`the device or socket ${quoted(from)}`);
  // `file://.` merges a directory's content into the destination, whose own attributes stay.
  if (to !== ".") tree.addDirectory(member);
  for (const name of readdirSync(native(from), "latin1")) await copyEntry(childOf(from, name), childOf(to, name), tree);
}

function copyFile(from: BytePath, member: FileMember, tree: TreeWriter): Promise<void> {
  return withSource(native(from), async (source) => {
    const file = tree.addFile(member);
    for (const chunk of source.chunks()) {
      file?.write(chunk);
      if (tree.job.shouldPause) await tree.job.pause();
    }
    file?.end();
  });
}

export async function copy(source: string, options: CopyOptions): Promise<void> {
  const path = options.as ?? basename(source);
  const name = toBytePath(basename(path) || ".");
  // As part of `subdir`, the directories may hold any `..` that stays within the root.
  const subdir = `${options.subdir || "."}/${dirname(path)}`;
  await writeTree(`copy ${source}`, { ...options, subdir }, async (tree) => {
    const from = realPath(source);
    const to = name === "." ? tree.destination : childOf(tree.destination, name);
    const [original, existing] = [statSync(source), inspect(to)];
    if (existing?.ino === original.ino && existing.dev === original.dev) return;
    if (isWithin(from, to)) {
      const hint = "choose a destination outside the directory that is copied";
      throw new BbfetchError("unpack-failed", "the destination lies inside it", { hint });
    }
    await copyEntry(from, name, tree);
  });
}
