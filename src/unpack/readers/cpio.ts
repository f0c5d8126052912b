// The "new ASCII" cpio format, which is an rpm's payload.

import { type BytePath, quoted, untilNul } from "../byte-path.js";
import type { ByteStream } from "../byte-stream.js";
import { damaged, unsupported } from "../errors.js";
import { FileType, MAX_PATH, type Member } from "../member.js";
import type { TreeWriter } from "../tree-writer.js";

const HEADER_SIZE = 110;
const HEADER = /^07070[12][\da-f]{104}$/i;
const TRAILER = "TRAILER!!!";

interface CpioMember extends Member {
  readonly size: number;
  readonly links: number;
  /** The same for all the names of one file. */
  readonly identity: string;
}

/** The names of a file with hard links. Only the last of them comes with the content. */
interface LinkGroup {
  readonly wanted: CpioMember[];
  unseen: number;
}

function paddingAfter(size: number): number {
  return (4 - (size % 4)) % 4;
}

async function readHeader(input: ByteStream): Promise<CpioMember> {
  const header = (await input.read(HEADER_SIZE)).toString("latin1");
  if (header.startsWith("07070X")) throw unsupported("an rpm with files of 4 GiB or more");
  const field = (index: number): number => parseInt(header.slice(6 + 8 * index, 14 + 8 * index), 16);
  const nameSize = field(11);
  if (!HEADER.test(header) || nameSize > MAX_PATH) throw damaged("a cpio header is invalid");
  const path = untilNul(await input.read(nameSize + paddingAfter(HEADER_SIZE + nameSize)));
  const identity = `${field(0)} ${field(7)} ${field(8)}`;
  return { path, mode: field(1), masked: false, mtime: field(5), size: field(6), links: field(4), identity };
}

/** Writes the next `size` bytes under each of the names. */
async function addFile(
  input: ByteStream,
  tree: TreeWriter,
  [first, ...others]: CpioMember[],
  size: number,
): Promise<void> {
  if (!first) return input.copy(size);
  const file = tree.addFile({ ...first, size });
  await input.copy(size, file);
  file?.end();
  for (const other of others) tree.addHardLink(other, first.path);
}

async function addOther(input: ByteStream, tree: TreeWriter, member: CpioMember): Promise<void> {
  const type = member.mode & FileType.mask;
  if (type === FileType.symlink) return tree.addSymlink(member, await input.readLinkTarget(member.size));
  if (type === FileType.directory) tree.addDirectory(member);
  else if (type === FileType.fifo) await tree.addFifo(member);
  else throw unsupported(`the device or socket ${quoted(member.path)}`);
  await input.copy(member.size);
}

export async function readCpio(
  input: ByteStream,
  tree: TreeWriter,
  isWanted: (path: BytePath) => boolean,
): Promise<void> {
  const groups = new Map<string, LinkGroup>();
  for (let member = await readHeader(input); member.path !== TRAILER; member = await readHeader(input)) {
    const wanted = isWanted(member.path);
    if ((member.mode & FileType.mask) === FileType.file) {
      const group = groups.get(member.identity) ?? { wanted: [], unseen: member.links };
      if (wanted) group.wanted.push(member);
      if (--group.unseen > 0 && member.size === 0) {
        tree.job.entries.spend(1);
        groups.set(member.identity, group);
      } else {
        groups.delete(member.identity);
        await addFile(input, tree, group.wanted, member.size);
      }
    } else {
      await (wanted ? addOther(input, tree, member) : input.copy(member.size));
    }
    await input.copy(paddingAfter(member.size));
    if (tree.job.shouldPause) await tree.job.pause();
  }
  // Empty files, some of whose names are not in the archive.
  for (const { wanted } of groups.values()) await addFile(input, tree, wanted, 0);
}
