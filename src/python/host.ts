import type { FileSystem } from "../common/file-system.js";

export interface Uname {
  readonly sysname: string;
  readonly nodename: string;
  readonly release: string;
  readonly version: string;
  readonly machine: string;
}

/** All that Python code can learn of the world. */
export interface PythonHost {
  readonly files: FileSystem;
  /** Asked with the real path before anything is read, listed or even found to exist. A refusal halts. */
  mayRead(path: string): boolean;
  readonly cwd: string;
  /** Copied into `os.environ` when that is first used. */
  readonly environment: ReadonlyMap<string, string>;
  readonly uname: Uname;
  readonly cpuCount: number;
  /** Milliseconds since the epoch. */
  now(): number;
}
