// GNU tar's four ways of storing a file with holes: its own header type, and versions 0.0, 0.1 and 1.0 in PAX.

import type { ByteStream } from "../byte-stream.js";
import { damaged, tooLarge } from "../errors.js";
import type { Member } from "../member.js";
import type { TreeWriter } from "../tree-writer.js";
import { BLOCK, paddingAfter, readNumber } from "./tar-header.js";
import { parseDecimal, type PaxRecords } from "./tar-pax.js";

const MAX_EXTENTS = 1_000_000;

interface SparseLayout {
  readonly realSize: number;
  /** The offset and the length of each stretch of data, in turn. */
  readonly map: readonly number[];
  /** The bytes of data that follow in the archive. */
  readonly storedSize: number;
}

function invalid(): Error {
  return damaged("a sparse file has an invalid map");
}

function checkExtents(count: number): void {
  if (count > MAX_EXTENTS) throw tooLarge(`${MAX_EXTENTS} holes in one file`);
}

export async function readGnuLayout(input: ByteStream, header: Buffer, storedSize: number): Promise<SparseLayout> {
  const realSize = readNumber(header, 483, 12);
  const map: number[] = [];
  /** Returns whether another block of extents follows. */
  const addExtents = (block: Buffer, start: number, end: number): boolean => {
    for (let at = start; at < end && block[at + 12] !== 0; at += 24) {
      map.push(readNumber(block, at, 12), readNumber(block, at + 12, 12));
    }
    checkExtents(map.length / 2);
    return block[end] !== 0;
  };
  let continued = addExtents(header, 386, 482);
  while (continued) continued = addExtents(await input.read(BLOCK), 0, 504);
  return { realSize, map, storedSize };
}

export function isPaxSparse(records: PaxRecords): boolean {
  return records.has("GNU.sparse.map") || records.has("GNU.sparse.major");
}

export async function readPaxLayout(input: ByteStream, records: PaxRecords, size: number): Promise<SparseLayout> {
  const realSize = parseDecimal(records.get("GNU.sparse.realsize") ?? records.get("GNU.sparse.size"));
  const listed = records.get("GNU.sparse.map");
  if (listed !== undefined) {
    const map = listed.split(",", 2 * MAX_EXTENTS + 1).map(parseDecimal);
    checkExtents(map.length / 2);
    return { realSize, map, storedSize: size };
  }

  // In version 1.0 the data begins with lines of numbers: a count of extents, then the map.
  const numbers: number[] = [];
  let storedSize = size;
  let unfinished = "";
  const isComplete = (): boolean => numbers.length > 2 * (numbers[0] ?? 0);
  while (!isComplete()) {
    storedSize -= BLOCK;
    if (storedSize < 0 || unfinished.length > BLOCK) throw invalid();
    const lines = (unfinished + (await input.read(BLOCK)).toString("latin1")).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) if (!isComplete()) numbers.push(parseDecimal(line));
    checkExtents(numbers[0] ?? 0);
  }
  return { realSize, map: numbers.slice(1), storedSize };
}

export async function addSparseFile(
  input: ByteStream,
  tree: TreeWriter,
  member: Member,
  { realSize, map, storedSize }: SparseLayout,
): Promise<void> {
  if (map.length % 2 !== 0 || realSize < 0) throw invalid();
  const file = tree.addFile({ ...member, size: realSize });
  let reached = 0;
  let left = storedSize;
  for (let index = 0; index < map.length; index += 2) {
    const offset = map[index]!;
    const length = map[index + 1]!;
    if (offset < reached || length < 0 || length > left || offset + length > realSize) throw invalid();
    file?.skipTo(offset);
    await input.copy(length, file);
    reached = offset + length;
    left -= length;
  }
  file?.skipTo(realSize);
  file?.end();
  await input.copy(left + paddingAfter(storedSize));
}
