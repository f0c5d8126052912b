// A bzip2 stream is a header, blocks, and an end marker. All but the header begin at any bit, with a 48-bit magic
// number and a 32-bit checksum.

import { invalidData } from "../errors.js";
import type { Source } from "../source.js";

export const HEADER_SIZE = 4;
export const BLOCK_MAGIC = 0x314159265359;
export const END_MAGIC = 0x177245385090;

/** The header of the stream at `offset`. As in bzip2, anything else after the first stream is ignored. */
export function streamHeaderAt(source: Source, offset: number): Buffer | undefined {
  const header = source.readUpTo(offset, HEADER_SIZE);
  if (/^BZh[1-9]/.test(header.toString("latin1"))) return header;
  if (offset === 0) throw invalidData();
  return undefined;
}

/** The checksum of a stream after one more block. */
export function combineChecksums(stream: number, block: number): number {
  return ((stream << 1) | (stream >>> 31)) ^ block;
}
