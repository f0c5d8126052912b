// Cuts a bzip2 file into its blocks without decoding them, by looking for their magic numbers. Those can also occur by
// chance, so a failure here or in decoding a block does not mean that the file is damaged.

import { invalidData } from "../errors.js";
import type { Source } from "../source.js";
import { BLOCK_MAGIC, combineChecksums, END_MAGIC, HEADER_SIZE, streamHeaderAt } from "./bzip2-format.js";

/** A magic number and a checksum. */
const MARKER_BYTES = 10;
const MARKER_BITS = 8 * MARKER_BYTES;
/** How far to look for the end of a block. */
const SEARCH_SIZES = [1 << 12, 1 << 18, 1 << 21];

/** `count` bytes from bit `start` on, with zeros past the end. */
function bytesAt(bytes: Buffer, start: number, count: number): Buffer {
  const padded = Buffer.concat([bytes.subarray(start >> 3, (start >> 3) + count + 1)], count + 1);
  const shift = start & 7;
  for (let at = 0; at < count; at++) padded[at] = (padded[at]! << shift) | (padded[at + 1]! >> (8 - shift));
  return padded.subarray(0, count);
}

/** At each of the eight places in a byte where a magic number may begin, it fixes the five bytes that follow. */
const PATTERNS = [BLOCK_MAGIC, END_MAGIC].flatMap((magic) =>
  Array.from({ length: 8 }, (_, shift) => {
    const pattern = Buffer.alloc(5);
    pattern.writeUIntBE(Math.floor(magic / 2 ** shift) % 2 ** 40, 0, 5);
    return { magic, shift, pattern };
  }),
);

/** The first bit of the second marker in `bytes`. */
function findNextMarker(bytes: Buffer): number | undefined {
  let first: number | undefined;
  for (const { magic, shift, pattern } of PATTERNS) {
    const region = first === undefined ? bytes : bytes.subarray(0, first >> 3);
    for (let at = region.indexOf(pattern, MARKER_BYTES); at >= 0; at = region.indexOf(pattern, at + 1)) {
      const start = 8 * (at - 1) + shift;
      if (bytesAt(bytes, start, 6).readUIntBE(0, 6) !== magic) continue;
      first = start;
      break;
    }
  }
  return first;
}

/** The bits of the block that begins at bit `start`, moved to begin at a byte. */
function readBlock(source: Source, start: number): { bytes: Buffer; bits: number } {
  for (const size of SEARCH_SIZES) {
    const region = source.readUpTo(Math.floor(start / 8), size);
    const end = findNextMarker(region);
    if (end === undefined) continue;
    const bits = end - (start % 8);
    return { bytes: bytesAt(region, start % 8, Math.ceil(bits / 8)), bits };
  }
  throw invalidData();
}

/** A stream of one block, whose checksum is then the stream's too. */
function wrap(header: Buffer, block: Buffer, bits: number): Buffer {
  const used = ((bits - 1) % 8) + 1;
  // The end marker goes straight after the bits that are used of the last byte.
  const tail = Buffer.alloc(1 + MARKER_BYTES);
  tail[0] = block.at(-1)! >> (8 - used);
  tail.writeUIntBE(END_MAGIC, 1, 6);
  block.copy(tail, 7, 6, MARKER_BYTES);
  return Buffer.concat([header, block.subarray(0, -1), bytesAt(tail, 8 - used, tail.length)]);
}

/** Each block of the file as a stream of its own. */
export function* splitBzip2(source: Source): Generator<Buffer, void> {
  for (let offset = 0, header; (header = streamHeaderAt(source, offset));) {
    let position = 8 * (offset + HEADER_SIZE);
    for (let combined = 0; ;) {
      offset = Math.ceil((position + MARKER_BITS) / 8);
      const first = Math.floor(position / 8);
      const marker = bytesAt(source.read(first, offset - first), position % 8, MARKER_BYTES);
      const magic = marker.readUIntBE(0, 6);
      if (magic === END_MAGIC && marker.readInt32BE(6) === combined) break;
      if (magic !== BLOCK_MAGIC) throw invalidData();
      const { bytes, bits } = readBlock(source, position);
      yield wrap(header, bytes, bits);
      combined = combineChecksums(combined, marker.readInt32BE(6));
      position += bits;
    }
  }
}
