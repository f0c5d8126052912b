import { join } from "node:path";
import { resolveBelow } from "./below.js";
import { toBytePath } from "./byte-path.js";
import { inspect } from "./confine.js";
import { explain, unsupported } from "./errors.js";
import { type Format, formatOf } from "./formats.js";
import type { UnpackOptions } from "./options.js";
import { type Source, withSource } from "./source.js";
import { type TreeWriter, writeTree } from "./tree-writer.js";

type Reader = (source: Source, tree: TreeWriter, file: string, options: UnpackOptions) => Promise<void>;

const READERS: Readonly<Record<Format, Reader>> = {
  tar: async (source, tree) => (await import("./readers/tar.js")).readTar(source, tree),
  compressed: async (source, tree, file) =>
    (await import("./readers/compressed.js")).readCompressed(source, tree, file),
  zip: async (source, tree, file, { dos = false }) =>
    (await import("./readers/zip.js")).readZip(source, tree, file, dos),
  "7z": async (source, tree) => (await import("./readers/seven-zip.js")).readSevenZip(source, tree),
  deb: async (source, tree) => (await import("./readers/deb.js")).readDeb(source, tree),
  rpm: async (source, tree, _file, { extract }) => (await import("./readers/rpm.js")).readRpm(source, tree, extract),
};

function read(file: string, format: Format, options: UnpackOptions): Promise<void> {
  const stripLevel = format === "tar" || format === "deb" ? options.stripLevel : 0;
  return writeTree(`unpack ${file}`, { ...options, stripLevel }, (tree) =>
    withSource(file, (source) => READERS[format](source, tree, file, options)),
  );
}

/** The member keeps its name and stays in place; the options that change names are for what it holds. */
async function extractFromRpm(file: string, member: string, options: UnpackOptions): Promise<void> {
  await read(file, "rpm", { ...options, basePath: undefined, rename: undefined });
  const format = formatOf(member);
  if (format === undefined) return;
  const extracted = resolveBelow(options.root, join(resolveBelow(options.root, options.subdir ?? ""), member));
  if (inspect(toBytePath(extracted))?.isFile()) await read(extracted, format, { ...options, extract: undefined });
}

export async function unpack(file: string, options: UnpackOptions): Promise<void> {
  const format = options.format ?? formatOf(file);
  if (format === undefined) throw explain(unsupported("this kind of file"), `unpack ${file}`);
  await (format === "rpm" && options.extract
    ? extractFromRpm(file, options.extract, options)
    : read(file, format, options));
}
