import { damaged } from "../errors.js";
import type { Source } from "../source.js";
import type { TreeWriter } from "../tree-writer.js";
import { readTar } from "./tar.js";

const MAGIC = "!<arch>\n";
const HEADER_SIZE = 60;
const DATA_MEMBER = /^data\.tar(?:\.(?:gz|xz|zst|bz2|lzma))?\/? *$/;

/** A deb or an ipk is an `ar` archive, of which only the tarball of data is unpacked. Its modes ignore the umask. */
export async function readDeb(source: Source, tree: TreeWriter): Promise<void> {
  if (source.readUpTo(0, MAGIC.length).toString("latin1") !== MAGIC) throw damaged("it is not a deb or ipk package");
  for (let offset = MAGIC.length; offset < source.size;) {
    const header = source.read(offset, HEADER_SIZE).toString("latin1");
    const size = Number(/^(\d+) *`\n$/.exec(header.slice(48))?.[1]);
    if (Number.isNaN(size)) throw damaged("a member of the package has an invalid header");
    offset += HEADER_SIZE;
    if (DATA_MEMBER.test(header.slice(0, 16))) return readTar(source.slice(offset, size), tree, false);
    offset += size + (size % 2);
    if (tree.job.shouldPause) await tree.job.pause();
  }
  throw damaged("the package holds no data.tar");
}
