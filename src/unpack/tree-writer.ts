import {
  chmodSync,
  fchmodSync,
  linkSync,
  lutimesSync,
  openSync,
  readFileSync,
  readlinkSync,
  renameSync,
  symlinkSync,
  unlinkSync,
} from "node:fs";
import { type BytePath, childOf, native, quoted, toBytePath, toText } from "./byte-path.js";
import { confine, inspect } from "./confine.js";
import { Directories } from "./directories.js";
import { damaged, errnoOf, escapes, explain } from "./errors.js";
import { Job } from "./job.js";
import { type FileMember, MAX_PATH, type Member, type Naming, namingFor } from "./member.js";
import type { UnpackOptions } from "./options.js";
import { OutputFile, timeArgument } from "./output-file.js";

const PARENT_COMPONENT = /(?:^|\/)\.\.(?:\/|$)/;

/** `process.umask()` clears the mask for a moment, while other threads may be creating files. */
function readUmask(): number {
  const status =
    process.platform === "linux" && inspect("/proc/self/status") ? readFileSync("/proc/self/status", "latin1") : "";
  const octal = /^Umask:\s*(\d+)/m.exec(status)?.[1];
  return octal === undefined ? process.umask() : parseInt(octal, 8);
}

/**
 * The one way in which members reach the disk. An entry is always created anew in a directory that has been checked,
 * so nothing is written through a link, symbolic or hard, that happens to have its name.
 */
export class TreeWriter {
  readonly job: Job;
  /** The link-free directory that members' paths are relative to. */
  readonly destination: BytePath;
  readonly #directories: Directories;
  readonly #naming: Naming;
  readonly #searchable: boolean;
  readonly #umask = readUmask();
  #latest: { readonly file: OutputFile; readonly place: BytePath } | undefined;

  constructor(options: UnpackOptions) {
    this.job = new Job(options);
    this.#searchable = options.searchable ?? false;
    this.#naming = namingFor(options);
    this.#directories = new Directories(options.root, this.job.entries);
    this.destination = this.#directories.enter(confine(this.#directories.root, toBytePath(options.subdir ?? "")));
  }

  /** The caller fills the file and ends it before the next member. Undefined if the member is left out. */
  addFile(member: FileMember): OutputFile | undefined {
    const place = this.#placeOf(member);
    if (place === undefined) return undefined;
    this.job.written.spend(member.size ?? 0);
    const mode = this.#modeOf(member);
    const descriptor = this.#replacing(place, (path) => openSync(path, "wx", mode & 0o777));
    const file = new OutputFile(descriptor, member.mtime, member.size === undefined ? this.job.written : undefined);
    this.#latest = { file, place };
    if (mode & (this.#umask | 0o7000)) fchmodSync(descriptor, mode);
    return file;
  }

  addDirectory(member: Member): void {
    this.job.entries.spend(1);
    const path = this.#pathOf(member.path);
    if (path !== undefined) this.#directories.create(path, { mode: this.#modeOf(member, true), mtime: member.mtime });
  }

  /** Like `addDirectory`, but as in unzip a directory that exists, or a link to one, stays as it is. */
  addMissingDirectory(member: Member): void {
    const path = this.#pathOf(member.path);
    if (path === undefined || path === this.destination) return;
    if (inspect(this.#directories.locate(path))) this.#directories.enter(path);
    else this.addDirectory(member);
  }

  /** The link may point anywhere; it is passing through it that is checked. */
  addSymlink(member: Member, target: BytePath): void {
    const place = this.#placeOf(member);
    if (place === undefined) return;
    if (target === "" || target.includes("\0")) throw damaged(`the link ${quoted(member.path)} has no valid target`);
    this.#replacing(place, (path) => symlinkSync(native(target), path));
    this.#setTime(place, member);
  }

  /** `target` is the name of an earlier member. */
  addHardLink(member: Member, target: BytePath): void {
    const place = this.#placeOf(member);
    if (place === undefined) return;
    const targetPath = this.#pathOf(target);
    const original = targetPath && targetPath !== this.destination ? this.#directories.locate(targetPath) : undefined;
    const stats = original === undefined ? undefined : inspect(original);
    if (original === undefined || !stats) {
      throw damaged(`${quoted(member.path)} is a hard link to ${quoted(target)}, which was not unpacked`);
    }
    if (original === place) return;
    // Other systems would link to what a symbolic link points at, which may be outside.
    const copy = stats.isSymbolicLink() && process.platform !== "linux";
    const from = copy ? readlinkSync(native(original), "buffer") : native(original);
    this.#replacing(place, (path) => (copy ? symlinkSync(from, path) : linkSync(from, path)));
  }

  async addFifo(member: Member): Promise<void> {
    const place = this.#placeOf(member);
    if (place === undefined) return;
    const { start } = await import("./program.js");
    // Node has no mkfifo, and cannot hand a program a name that is not UTF-8.
    const temporary = childOf(this.#directories.enter(this.#directories.root), `.fifo-${crypto.randomUUID()}`);
    await start({ names: ["mkfifo"], debianPackage: "coreutils" }, [toText(temporary)], this.job, []).succeeded();
    if (inspect(place)) this.#directories.remove(place);
    renameSync(native(temporary), native(place));
    chmodSync(native(place), this.#modeOf(member));
    this.#setTime(place, member);
  }

  /** Removes a file that was left half written, and completes the directories. */
  finish(): void {
    if (this.#latest?.file.close()) unlinkSync(native(this.#latest.place));
    this.#directories.finish();
  }

  /** The absolute path that a name in the archive spells, with its links not yet checked. */
  #pathOf(name: BytePath): BytePath | undefined {
    if (name.length > MAX_PATH || name.includes("\0")) throw damaged(`${quoted(name)} is not a possible file name`);
    const path = this.#naming(name);
    if (path === undefined) return undefined;
    if (PARENT_COMPONENT.test(path)) throw escapes(name, this.destination);
    return path === "" ? this.destination : childOf(this.destination, path);
  }

  /** Where a member other than a directory goes. */
  #placeOf(member: Member): BytePath | undefined {
    this.job.entries.spend(1);
    const path = this.#pathOf(member.path);
    if (path === this.destination) throw damaged(`a member that is not a directory is named ${quoted(member.path)}`);
    return path === undefined ? undefined : this.#directories.locate(path);
  }

  #modeOf({ mode, masked }: Member, isDirectory = false): number {
    const added = this.#searchable && (isDirectory || mode & 0o111) ? 0o111 & ~this.#umask : 0;
    return (masked ? mode & 0o777 & ~this.#umask : mode & 0o7777) | added;
  }

  #setTime(place: BytePath, { mtime }: Member): void {
    if (mtime !== undefined) lutimesSync(native(place), Date.now() / 1000, timeArgument(mtime));
  }

  #replacing<T>(place: BytePath, create: (path: string | Buffer) => T): T {
    try {
      return create(native(place));
    } catch (error) {
      if (errnoOf(error) !== "EEXIST") throw error;
      this.#directories.remove(place);
      return create(native(place));
    }
  }
}

/** Runs `fill` with a writer. `action` completes "cannot ..." in any error. */
export async function writeTree(
  action: string,
  options: UnpackOptions,
  fill: (tree: TreeWriter) => Promise<void> | void,
): Promise<void> {
  try {
    options.signal?.throwIfAborted();
    const tree = new TreeWriter(options);
    try {
      await fill(tree);
    } finally {
      tree.finish();
    }
  } catch (error) {
    options.signal?.throwIfAborted();
    throw explain(error, action);
  }
}
