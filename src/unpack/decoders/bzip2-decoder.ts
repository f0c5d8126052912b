import { invalidData, missingProgram, wrongChecksum } from "../errors.js";
import type { Source } from "../source.js";
import { BitReader } from "./bit-reader.js";
import { BLOCK_MAGIC, combineChecksums, END_MAGIC, HEADER_SIZE, streamHeaderAt } from "./bzip2-format.js";
import { readSymbols } from "./bzip2-symbols.js";

const CHUNK_SIZE = 1 << 18;
const LONGEST_RUN = 255;

/** CRC-32 with the highest bit first, unlike zlib's. */
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let value = byte << 24;
  for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value < 0 ? 0x04c11db7 : 0);
  return value;
});

function updateChecksum(checksum: number, bytes: Buffer): number {
  let value = ~checksum;
  for (let at = 0; at < bytes.length; at++) value = (value << 8) ^ CRC_TABLE[(value >>> 24) ^ bytes[at]!]!;
  return ~value;
}

/** Undoes the Burrows-Wheeler transform. Above its byte, each element gets the index of the one that follows it. */
function unsort(block: Int32Array, origin: number): Uint8Array {
  const starts = new Int32Array(257);
  for (let at = 0; at < block.length; at++) starts[block[at]! + 1]!++;
  for (let byte = 1; byte < 256; byte++) starts[byte]! += starts[byte - 1]!;
  for (let at = 0; at < block.length; at++) block[starts[block[at]! & 0xff]!++]! |= at << 8;
  const bytes = new Uint8Array(block.length);
  for (let at = 0, link = block[origin]!; at < bytes.length; at++) bytes[at] = link = block[link >> 8]!;
  return bytes;
}

/** Four equal bytes are followed by the number of further copies. A block may grow fiftyfold, so it comes in chunks. */
class RunExpander {
  readonly #input: Uint8Array;
  #at = 0;

  constructor(input: Uint8Array) {
    this.#input = input;
  }

  next(): Buffer | undefined {
    const input = this.#input;
    let at = this.#at;
    if (at >= input.length) return undefined;
    const output = Buffer.allocUnsafe(Math.min(CHUNK_SIZE, 52 * input.length) + 4 + LONGEST_RUN);
    let size = 0;
    while (at < input.length && size < CHUNK_SIZE) {
      const byte = (output[size++] = input[at++]!);
      if (at + 3 >= input.length || input[at] !== byte || input[at + 1] !== byte || input[at + 2] !== byte) continue;
      for (let left = 3 + input[at + 3]!; left > 0; left--) output[size++] = byte;
      at += 4;
    }
    this.#at = at;
    return output.subarray(0, size);
  }
}

function* decodeBlock(input: BitReader, workspace: Int32Array, recorded: number): Generator<Buffer, void> {
  const isRandomised = input.read(1); // Not written since 1999.
  if (isRandomised) throw missingProgram("bzip2", "bzip2");
  const origin = input.read(24);
  const size = readSymbols(input, workspace);
  if (origin >= size) throw invalidData();
  const runs = new RunExpander(unsort(workspace.subarray(0, size), origin));
  let checksum = 0;
  for (let chunk = runs.next(); chunk; chunk = runs.next()) {
    checksum = updateChecksum(checksum, chunk);
    yield chunk;
  }
  if (checksum !== recorded) throw wrongChecksum();
}

function* decodeStream(input: BitReader, workspace: Int32Array): Generator<Buffer, void> {
  for (let combined = 0; ;) {
    const magic = input.read(24) * 2 ** 24 + input.read(24);
    const checksum = (input.read(16) << 16) | input.read(16);
    if (magic === END_MAGIC && checksum === combined) return;
    if (magic !== BLOCK_MAGIC) throw magic === END_MAGIC ? wrongChecksum() : invalidData();
    yield* decodeBlock(input, workspace, checksum);
    combined = combineChecksums(combined, checksum);
  }
}

export function* decodeBzip2(source: Source): Generator<Buffer, void> {
  const workspace = new Int32Array(900_000);
  for (let offset = 0, header; (header = streamHeaderAt(source, offset));) {
    const input = new BitReader(source, offset + HEADER_SIZE);
    yield* decodeStream(input, workspace.subarray(0, 100_000 * Number(header.toString("latin1", 3))));
    offset = input.nextByte;
  }
}
