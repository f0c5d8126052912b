import type { Format } from "./formats.js";

export interface WriteOptions {
  /** The directory that nothing may escape. It is created if it is missing. */
  readonly root: string;
  /** Where to write: relative to `root`, or absolute and within it. It is created if it is missing. */
  readonly subdir?: string | undefined;
  readonly signal?: AbortSignal | undefined;
  /** The most that an archive may decompress to, and that its files may add up to. 256 GiB by default. */
  readonly maxBytes?: number | undefined;
  /** The most files, directories and links. Ten million by default. */
  readonly maxEntries?: number | undefined;
  /** Where programs such as `xz` are looked for, in place of this process's `PATH`. */
  readonly searchPath?: string | undefined;
}

export interface UnpackOptions extends WriteOptions {
  /** Overrides what the file's name says: `tar` for a `.crate`, say. */
  readonly format?: Format | undefined;
  /** How many leading components to drop from each name. As in BitBake, only tarballs and debs heed it. */
  readonly stripLevel?: number | undefined;
  /** Leading directories to drop from the members that have them, after `stripLevel`. */
  readonly basePath?: string | undefined;
  /** Gives a member's new path, or undefined to leave it out. It sees paths after `stripLevel` and `basePath`. */
  readonly rename?: ((path: string) => string | undefined) | undefined;
  /** Makes directories, and files that anyone may run, executable for all, as `chmod +X` does. */
  readonly searchable?: boolean | undefined;
  /** Converts the line endings of a zip's text files. */
  readonly dos?: boolean | undefined;
  /** Takes only this member (or shell pattern) of an rpm, and unpacks it in turn if it is an archive. */
  readonly extract?: string | undefined;
}

export interface CopyOptions extends WriteOptions {
  /** The copy's path below `subdir`; its directories are created. By default, the source's base name. */
  readonly as?: string | undefined;
}

export interface PackOptions {
  /** What to pack, relative to the directory. By default `.`, which gives members such as `./HEAD`. */
  readonly members?: readonly string[] | undefined;
  /** Base names to leave out at any depth, such as `.svn`. */
  readonly exclude?: readonly string[] | undefined;
  /** Recorded as both the user and the group of every member. */
  readonly owner?: { readonly name: string; readonly id: number } | undefined;
  /** Recorded as the time of every member. */
  readonly mtime?: Date | undefined;
  readonly signal?: AbortSignal | undefined;
}
