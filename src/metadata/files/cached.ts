import type { FileKind, FileSystem } from "../../common/file-system.js";
import { entryOf } from "../../common/memo.js";
import { basename, dirname, resolve } from "../../common/path.js";

type Entries = ReadonlyMap<string, FileKind | undefined>;

/**
 * Remembers what each directory holds. Most look-ups along `FILESPATH` and `BBPATH` find nothing, and a listing of
 * the parent answers those without a system call.
 */
export class CachedFiles implements FileSystem {
  private readonly listings = new Map<string, Entries | null>();
  private readonly kinds = new Map<string, FileKind | undefined>();
  private readonly realPaths = new Map<string, string>();
  private readonly searches = new Map<string, Map<string, string | undefined>>();

  constructor(private readonly files: FileSystem) {}

  forget(): void {
    this.listings.clear();
    this.kinds.clear();
    this.realPaths.clear();
    this.searches.clear();
  }

  kind(path: string): FileKind | undefined {
    const listed = this.listed(path);
    if (listed !== undefined) return listed === "absent" ? undefined : listed;
    if (!this.kinds.has(path)) this.kinds.set(path, this.files.kind(path));
    return this.kinds.get(path);
  }

  readFile(path: string): Uint8Array | undefined {
    return this.files.readFile(path);
  }

  readDirectory(path: string): readonly string[] | undefined {
    const entries = this.listing(path);
    return entries ? [...entries.keys()] : undefined;
  }

  realPath(path: string): string {
    return entryOf(this.realPaths, path, () =>
      this.listed(path) ? resolve(this.realPath(dirname(path)), basename(path) || ".") : this.files.realPath(path),
    );
  }

  /** The first file of that name in any of the directories, which colons separate and which start from `base`. */
  search(base: string, directories: string, name: string): string | undefined {
    const found = entryOf(this.searches, directories, () => new Map<string, string | undefined>());
    if (!found.has(name)) {
      const candidates = directories.split(":").map((directory) => resolve(base, directory || ".", name));
      found.set(
        name,
        candidates.find((path) => this.kind(path) === "file"),
      );
    }
    return found.get(name);
  }

  private listing(directory: string): Entries | null {
    return entryOf(this.listings, directory, () => this.list(directory) ?? null);
  }

  private list(directory: string): Entries | undefined {
    if ((this.listed(directory) ?? "directory") !== "directory") return undefined;
    if (this.files.readEntries) return this.files.readEntries(directory);
    const names = this.files.readDirectory(directory);
    return names && new Map(names.map((name) => [name, undefined]));
  }

  /** What the parent's listing says of a path. Undefined if only the file system can tell, as for a link. */
  private listed(path: string): FileKind | "absent" | undefined {
    const slash = path.lastIndexOf("/");
    if (slash <= 0) return undefined;
    const [parent, name] = [path.slice(0, slash), path.slice(slash + 1)];
    const entries = this.listing(parent);
    // A directory that cannot be listed may still be entered.
    if (entries === null) return this.kind(parent) === "directory" ? undefined : "absent";
    return entries.has(name) || name === "" || name === "." || name === ".." ? entries.get(name) : "absent";
  }
}
