import { normalize } from "../common/path.js";
import { type BytePath, toBytePath, toText } from "./byte-path.js";
import type { UnpackOptions } from "./options.js";

/** What every entry of an archive has. */
export interface Member {
  readonly path: BytePath;
  readonly mode: number;
  /** Whether the umask applies to `mode`, and the set-id and sticky bits are dropped. */
  readonly masked: boolean;
  /** In seconds. Without it, the entry has the time at which it was written. */
  readonly mtime?: number | undefined;
}

export interface FileMember extends Member {
  /** If it is known beforehand. */
  readonly size?: number | undefined;
}

/** The file type bits of a Unix mode. */
export const FileType = { mask: 0o170000, fifo: 0o10000, directory: 0o40000, file: 0o100000, symlink: 0o120000 };

/** Linux's `PATH_MAX`. */
export const MAX_PATH = 4096;

/** Maps a name in an archive to a path below the destination (which itself is ""), or to undefined to leave it out. */
export type Naming = (name: BytePath) => BytePath | undefined;

const UNTIDY = /^\/|\/\/|(?:^|\/)\.(?:\/|$)|\/$/;

/** Drops leading, trailing and repeated slashes and `.` components. `..` stays, for the writer to refuse. */
export function tidy(name: BytePath): BytePath {
  if (!UNTIDY.test(name)) return name;
  return name
    .split("/")
    .filter((part) => part !== "" && part !== ".")
    .join("/");
}

/** As in GNU tar, `.` counts as a component, and a name with no more than `level` of them is left out. */
function stripComponents(name: BytePath, level: number): BytePath | undefined {
  const parts = name.split("/").filter((part) => part !== "");
  return parts.length > level ? parts.slice(level).join("/") : undefined;
}

function renamed(path: BytePath, rename: NonNullable<UnpackOptions["rename"]>): BytePath | undefined {
  const before = toText(path);
  const after = rename(before);
  if (after === before) return path;
  return after === undefined ? undefined : tidy(toBytePath(after));
}

export function namingFor({ stripLevel = 0, basePath = "", rename }: UnpackOptions): Naming {
  const base = tidy(toBytePath(normalize(basePath)));
  return (name) => {
    const stripped = stripLevel > 0 ? stripComponents(name, stripLevel) : name;
    if (stripped === undefined) return undefined;
    let path = tidy(stripped);
    if (base !== "") {
      if (`${base}/`.startsWith(`${path}/`)) return undefined;
      if (path.startsWith(`${base}/`)) path = path.slice(base.length + 1);
    }
    return rename && path !== "" ? renamed(path, rename) : path;
  };
}
