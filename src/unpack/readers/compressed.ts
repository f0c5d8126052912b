import { parse } from "node:path";
import { toBytePath } from "../byte-path.js";
import { metered } from "../byte-stream.js";
import { decompress } from "../decoders/index.js";
import { damaged } from "../errors.js";
import type { Source } from "../source.js";
import type { TreeWriter } from "../tree-writer.js";

/** Decompresses `file` to its name without the last suffix. */
export async function readCompressed(source: Source, tree: TreeWriter, file: string): Promise<void> {
  const chunks = await decompress(source, tree.job);
  if (!chunks) throw damaged("it is not a compressed file");
  const output = tree.addFile({ path: toBytePath(parse(file).name), mode: 0o666, masked: true });
  for await (const chunk of metered(chunks, tree.job)) output?.write(chunk);
  output?.end();
}
