import { mkdir, readdir, readFile, rename } from "node:fs/promises";
import { dirname } from "node:path";
import * as unpack from "../../unpack/index.js";
import { digestFile } from "../cache/digests.js";
import type { Files } from "../context.js";
import { codeOf, statOf } from "./disk.js";

async function unlessMissing<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(codeOf(error))) return undefined;
    throw error;
  }
}

/** The real disk, as schemes see it. */
export function diskFiles(signal: AbortSignal): Files {
  const makeDirectory = async (path: string): Promise<void> => void (await mkdir(path, { recursive: true }));
  return {
    kind(path) {
      const stats = statOf(path);
      return stats && (stats.isDirectory() ? "directory" : "file");
    },
    readText: (path) => unlessMissing(readFile(path, "utf8")),
    readBytes: (path) => unlessMissing(readFile(path)),
    list: async (path) => (await unlessMissing(readdir(path)))?.sort() ?? [],
    digest: async (path, algorithm) => (await digestFile(path, [algorithm], signal))[algorithm] ?? "",
    makeDirectory,
    async rename(from, to) {
      await makeDirectory(dirname(to));
      await rename(from, to);
    },
    remove: unpack.removeTree,
    resolveBelow: unpack.resolveBelow,
    removeBelow: unpack.removeBelow,
    writeBelow: unpack.writeFileBelow,
    copy: (source, options) => unpack.copyInto(source, { signal, ...options }),
    unpack: (archive, options) => unpack.unpackFile(archive, { signal, ...options }),
    createTarball: (directory, tarball, options) => unpack.createTarball(directory, tarball, { signal, ...options }),
  };
}
