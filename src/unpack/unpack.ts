import { explain, unsupported } from "./errors.js";
import { formatOf } from "./formats.js";
import type { UnpackOptions } from "./options.js";
import { withSource } from "./source.js";
import { writeTree } from "./tree-writer.js";

export async function unpack(file: string, options: UnpackOptions): Promise<void> {
  const format = options.format ?? formatOf(file);
  if (format !== "tar" && format !== "compressed") throw explain(unsupported("this kind of file"), `unpack ${file}`);
  await writeTree(`unpack ${file}`, options, (tree) =>
    withSource(file, async (source) =>
      format === "tar"
        ? (await import("./readers/tar.js")).readTar(source, tree)
        : (await import("./readers/compressed.js")).readCompressed(source, tree, file),
    ),
  );
}
