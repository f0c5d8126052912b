// Archive to tree. Importing this is cheap: every reader and decoder is loaded when a file needs it.
// Failures are BbfetchErrors (docs/unpacking.md lists the codes); a cancelled call rejects with the signal's reason.

import type { CopyOptions, PackOptions, UnpackOptions } from "./options.js";

export { removeBelow, removeTree, resolveBelow, writeFileBelow } from "./below.js";
export { type Format, formatOf } from "./formats.js";
export type { CopyOptions, PackOptions, UnpackOptions };

/** Unpacks an archive or a compressed file. A file for which `formatOf` has no answer needs `options.format`. */
export async function unpackFile(file: string, options: UnpackOptions): Promise<void> {
  return (await import("./unpack.js")).unpack(file, options);
}

/**
 * Copies a file or a directory tree with its modes, times and symbolic links, merging it into what is there.
 * `source` itself is followed if it is a link. Copying something onto itself does nothing.
 */
export async function copyInto(source: string, options: CopyOptions): Promise<void> {
  return (await import("./copy.js")).copy(source, options);
}

/**
 * Packs `directory` as the `.tar.gz` file `tarball`, which appears complete or not at all. It is written as
 * `TARBALL.tmp`, in place of what a killed run left there, so the caller must be the only one to write it.
 */
export async function createTarball(directory: string, tarball: string, options: PackOptions = {}): Promise<void> {
  return (await import("./pack.js")).pack(directory, tarball, options);
}
