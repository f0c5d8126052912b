import { type File, Open } from "unzipper";
import { messageOf } from "../../common/error.js";
import { damaged, unsupported } from "../errors.js";
import type { Source } from "../source.js";

/** A record of the central directory. */
export type ZipRecord = File;

const END = { signature: Buffer.from("PK\x05\x06"), size: 22 };
const END_64 = { signature: 0x06064b50, size: 56 };
const LOCATOR_64 = { signature: 0x07064b50, size: 20 };
const RECORD = { signature: 0x02014b50, size: 46 };

/** The longest comment, and as much padding again. */
const TAIL_SIZE = 1 << 17;
/** Holds the longest record. */
const PAGE_SIZE = 1 << 18;

export interface ZipLayout {
  /** The archive without anything that was put before it, such as a launcher script. Records' offsets refer to it. */
  readonly archive: Source;
  readonly directory: Source;
  readonly count: number;
}

function layoutAt(source: Source, end: number, offset: number, size: number, count: number): ZipLayout {
  const prefix = end - size - offset;
  if (prefix < 0) throw damaged("part of it is missing");
  return { archive: source.slice(prefix), directory: source.slice(end - size, size), count };
}

function locateZip64(source: Source, end: number): ZipLayout | undefined {
  const start = end - LOCATOR_64.size - END_64.size;
  if (start < 0) return undefined;
  const record = source.read(start, end - start);
  if (record.readUInt32LE(0) !== END_64.signature || record.readUInt32LE(END_64.size) !== LOCATOR_64.signature) {
    return undefined;
  }
  const field = (at: number): number => Number(record.readBigUInt64LE(at));
  return layoutAt(source, start, field(48), field(40), field(32));
}

export function locateDirectory(source: Source): ZipLayout {
  const tailStart = Math.max(0, source.size - TAIL_SIZE);
  const tail = source.readUpTo(tailStart, TAIL_SIZE);
  const at = tail.length < END.size ? -1 : tail.lastIndexOf(END.signature, tail.length - END.size);
  if (at < 0) throw damaged("it is not a zip archive, or its end is missing");
  const disk = tail.readUInt16LE(at + 4);
  if (disk !== 0 && disk !== 0xffff) throw unsupported("a zip archive in several parts");
  return (
    locateZip64(source, tailStart + at) ??
    layoutAt(source, tailStart + at, tail.readUInt32LE(at + 16), tail.readUInt32LE(at + 12), tail.readUInt16LE(at + 10))
  );
}

/** How many whole records begin the page, and their length. */
function measure(page: Buffer): { count: number; length: number } {
  let count = 0;
  let length = 0;
  while (length + RECORD.size <= page.length && page.readUInt32LE(length) === RECORD.signature) {
    const variable = page.readUInt16LE(length + 28) + page.readUInt16LE(length + 30) + page.readUInt16LE(length + 32);
    if (length + RECORD.size + variable > page.length) break;
    length += RECORD.size + variable;
    count++;
  }
  return { count, length };
}

async function parse(records: Buffer, count: number): Promise<ZipRecord[]> {
  // The gap keeps unzipper, which looks for the end record in the last 80 bytes, from finding one in a name.
  const end = Buffer.alloc(80);
  END.signature.copy(end, end.length - END.size);
  end.writeUInt16LE(count, end.length - END.size + 10);
  try {
    return (await Open.buffer(Buffer.concat([records, end]))).files;
  } catch (error) {
    throw damaged(`its directory is invalid (${messageOf(error)})`, error);
  }
}

/** unzipper holds all the records that it is given and trusts their number, so it gets one checked page at a time. */
export async function* pagesOf({ directory, count }: ZipLayout): AsyncGenerator<ZipRecord[], void> {
  let found = 0;
  for (let offset = 0; offset < directory.size;) {
    const page = directory.readUpTo(offset, PAGE_SIZE);
    const whole = measure(page);
    if (whole.count === 0) throw damaged("its directory is invalid");
    yield await parse(page.subarray(0, whole.length), whole.count);
    offset += whole.length;
    found += whole.count;
  }
  // Programs from before zip64 let the count wrap around.
  if ((found - count) % 0x10000 !== 0) throw damaged("its directory is incomplete");
}
