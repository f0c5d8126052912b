// 7-Zip only lists and decompresses: left to write the tree, it would do so without the writer's checks.

import { quoted } from "../byte-path.js";
import { type ByteStream, withStream } from "../byte-stream.js";
import { catSevenZip, listSevenZip } from "../decoders/seven-zip.js";
import { damaged, unsupported } from "../errors.js";
import type { Source } from "../source.js";
import type { TreeWriter } from "../tree-writer.js";

async function* paragraphsOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<string, void> {
  let unfinished = "";
  for await (const chunk of chunks) {
    const paragraphs = (unfinished + chunk.toString("latin1")).split("\n\n");
    unfinished = paragraphs.pop() ?? "";
    yield* paragraphs;
  }
}

/** `rwxr-xr-x` as a number. */
function parsePermissions(letters: string): number {
  return parseInt(letters.replace(/[-ST]/g, "0").replace(/[a-z]/g, "1"), 2);
}

async function addMember(paragraph: string, input: ByteStream, tree: TreeWriter): Promise<void> {
  const field = (key: string): string => new RegExp(`(?:^|\n)${key} = ([^\n]*)`).exec(paragraph)?.[1] ?? "";
  const path = field("Path");
  if (!/^\d+$/.test(field("Size"))) throw damaged("7-Zip's listing of it cannot be understood");
  if (field("Encrypted") === "+") throw unsupported(`the encrypted member ${quoted(path)}`);
  const size = Number(field("Size"));
  // DOS attributes, then a Unix mode if there is one: `D_ drwxr-xr-x`.
  const [, dos = "", type, permissions] = /^([A-Z_]*) *(?:([-dl])([-rwxsStT]{9}))?/.exec(field("Attributes")) ?? [];
  const isDirectory = type === "d" || dos.includes("D") || field("Folder") === "+";
  const dosMode = isDirectory ? 0o777 : dos.includes("R") ? 0o444 : 0o666;
  const time = Date.parse(`${field("Modified").replace(" ", "T")}Z`);
  const member = {
    path,
    mode: permissions === undefined ? dosMode : parsePermissions(permissions),
    masked: true,
    mtime: Number.isNaN(time) ? undefined : time / 1000,
    size,
  };
  if (isDirectory) return tree.addDirectory(member);
  if (type === "l") return tree.addSymlink(member, await input.readLinkTarget(size));
  const file = tree.addFile(member);
  await input.copy(size, file);
  file?.end();
}

export async function readSevenZip(source: Source, tree: TreeWriter): Promise<void> {
  await withStream(catSevenZip(source, tree.job), tree.job, async (input) => {
    for await (const paragraph of paragraphsOf(listSevenZip(source, tree.job))) {
      await addMember(paragraph, input, tree);
      if (tree.job.shouldPause) await tree.job.pause();
    }
    if ((await input.drain()) > 0) throw damaged("its content does not match 7-Zip's listing of it");
  });
}
