import type { FileSystem } from "../../common/file-system.js";
import { basename, dirname, resolve } from "../../common/path.js";

/** A file system of the given files, by path, and the directories that hold them. */
export function memoryFiles(contents: Readonly<Record<string, string | Uint8Array>>): FileSystem {
  const files = new Map<string, Uint8Array>();
  const directories = new Map<string, Set<string>>([["/", new Set()]]);
  for (const [name, content] of Object.entries(contents)) {
    const file = resolve("/", name);
    files.set(file, typeof content === "string" ? new TextEncoder().encode(content) : content);
    for (let path = file; path !== "/"; path = dirname(path)) {
      directories.set(dirname(path), (directories.get(dirname(path)) ?? new Set<string>()).add(basename(path)));
    }
  }
  return {
    kind: (path) => (files.has(resolve(path)) ? "file" : directories.has(resolve(path)) ? "directory" : undefined),
    readFile: (path) => files.get(resolve(path)),
    readDirectory: (path) => (directories.has(resolve(path)) ? [...directories.get(resolve(path))!] : undefined),
    realPath: (path) => resolve(path),
  };
}
