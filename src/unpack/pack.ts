import { createWriteStream, openSync } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { basename } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { Pack, type WriteEntry } from "tar";
import { explain } from "./errors.js";
import type { PackOptions } from "./options.js";

export async function pack(directory: string, tarball: string, options: PackOptions): Promise<void> {
  const { members = ["."], exclude = [], owner, mtime, signal } = options;
  const temporary = `${tarball}.tmp`;
  const onWriteEntry = (entry: WriteEntry): void => {
    if (!entry.stat) return;
    // The package records these too, which would make equal trees give different tarballs.
    Object.assign(entry.stat, { atime: undefined, ctime: undefined });
    if (!owner) return;
    Object.assign(entry.stat, { uid: owner.id, gid: owner.id });
    Object.assign(entry, { myuid: owner.id, myuser: owner.name });
  };
  try {
    await rm(temporary, { force: true });
    const filter = (path: string): boolean => !exclude.includes(basename(path));
    const archive = new Pack({ cwd: directory, strict: true, filter, onWriteEntry, ...(mtime && { mtime }) });
    for (const member of members) archive.add(member);
    // Opened now, so that it cannot appear after an early failure has been cleaned up.
    const output = createWriteStream(temporary, { fd: openSync(temporary, "wx"), flush: true });
    await pipeline(archive.end(), createGzip(), output, { signal });
    await rename(temporary, tarball);
  } catch (error) {
    await rm(temporary, { force: true });
    signal?.throwIfAborted();
    throw explain(error, `create ${tarball}`);
  }
}
