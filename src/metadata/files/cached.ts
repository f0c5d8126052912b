import type { FileKind, FileSystem } from "../../common/file-system.js";
import { basename, dirname, resolve } from "../../common/path.js";

/**
 * Remembers what each directory holds. Most look-ups along `FILESPATH` and `BBPATH` find nothing, and a listing of
 * the parent answers those without a system call.
 */
export class CachedFiles implements FileSystem {
  private readonly listings = new Map<string, ReadonlySet<string> | null>();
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
    if (this.isAbsent(path)) return undefined;
    if (!this.kinds.has(path)) this.kinds.set(path, this.files.kind(path));
    return this.kinds.get(path);
  }

  readFile(path: string): Uint8Array | undefined {
    return this.files.readFile(path);
  }

  readDirectory(path: string): readonly string[] | undefined {
    const names = this.listing(path);
    return names ? [...names] : undefined;
  }

  realPath(path: string): string {
    let real = this.realPaths.get(path);
    if (real !== undefined) return real;
    real = this.isAbsent(path)
      ? resolve(this.realPath(dirname(path)), basename(path) || ".")
      : this.files.realPath(path);
    this.realPaths.set(path, real);
    return real;
  }

  /** The first file of that name in any of the directories, which colons separate and which start from `base`. */
  search(base: string, directories: string, name: string): string | undefined {
    let found = this.searches.get(directories);
    if (!found) this.searches.set(directories, (found = new Map<string, string | undefined>()));
    if (!found.has(name)) {
      const candidates = directories.split(":").map((directory) => resolve(base, directory || ".", name));
      found.set(
        name,
        candidates.find((path) => this.kind(path) === "file"),
      );
    }
    return found.get(name);
  }

  private listing(directory: string): ReadonlySet<string> | null {
    let names = this.listings.get(directory);
    if (names === undefined) {
      const found = this.isAbsent(directory) ? undefined : this.files.readDirectory(directory);
      this.listings.set(directory, (names = found ? new Set(found) : null));
    }
    return names;
  }

  private isAbsent(path: string): boolean {
    const slash = path.lastIndexOf("/");
    if (slash <= 0) return false;
    const [parent, name] = [path.slice(0, slash), path.slice(slash + 1)];
    const names = this.listing(parent);
    // A directory that cannot be listed may still be entered.
    if (names === null) return this.kind(parent) !== "directory";
    return !names.has(name) && name !== "" && name !== "." && name !== "..";
  }
}
