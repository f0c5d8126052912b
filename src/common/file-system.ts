/** Whatever is not a directory counts as a file. */
export type FileKind = "file" | "directory";

/** The read-only view of files that evaluating metadata needs. Paths are absolute, and links are followed. */
export interface FileSystem {
  /** Undefined if nothing is there. */
  kind(path: string): FileKind | undefined;
  /** Undefined if no file is there. */
  readFile(path: string): Uint8Array | undefined;
  /** The names in a directory, or undefined if none is there. */
  readDirectory(path: string): readonly string[] | undefined;
  /** The path with every link resolved, as far as it exists. */
  realPath(path: string): string;
}
