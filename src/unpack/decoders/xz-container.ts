// The .xz file format, version 1.1: streams of blocks, each of LZMA2 data behind optional filters.

import { createHash, type Hash } from "node:crypto";
import { crc32 } from "node:zlib";
import { damaged, unsupported, wrongChecksum } from "../errors.js";
import { isBlank, type Source } from "../source.js";
import { Cursor } from "./cursor.js";
import { decodeLzma2 } from "./lzma2.js";
import { createCheck } from "./xz-checks.js";
import { unfilter } from "./xz-filters.js";

const HEADER_MAGIC = "fd377a585a00";
const LZMA2_FILTER = 0x21;

interface Filter {
  readonly id: number;
  readonly properties: Buffer;
}

interface BlockHeader {
  readonly storedSize: number | undefined;
  readonly decodedSize: number | undefined;
  readonly filters: readonly Filter[];
}

function ensure(condition: boolean, part: string): asserts condition {
  if (!condition) throw damaged(`an xz ${part} is invalid`);
}

function readNumber(nextByte: () => number): number {
  for (let value = 0, scale = 1; ; scale *= 128) {
    ensure(scale < 2 ** 63, "number");
    const byte = nextByte();
    value += (byte & 0x7f) * scale;
    ensure(byte !== 0 || scale === 1, "number");
    if (byte < 0x80) return value;
  }
}

function readBlockHeader(input: Cursor): BlockHeader {
  const header = input.read(input.peek(1).readUInt8() * 4);
  ensure(crc32(header) === input.read(4).readUInt32LE(), "block header");
  let at = 1;
  const nextByte = (): number => {
    ensure(at < header.length, "block header");
    return header.readUInt8(at++);
  };
  const flags = nextByte();
  if (flags & 0x3c) throw unsupported("this version of the xz format");
  const storedSize = flags & 0x40 ? readNumber(nextByte) : undefined;
  const decodedSize = flags & 0x80 ? readNumber(nextByte) : undefined;
  const filters = Array.from({ length: (flags & 3) + 1 }, () => {
    const id = readNumber(nextByte);
    const size = readNumber(nextByte);
    return { id, properties: header.subarray(at, (at += size)) };
  });
  ensure(at <= header.length && isBlank(header.subarray(at)), "block header");
  return { storedSize, decodedSize, filters };
}

/** The blocks' sizes are hashed as they pass, to be compared with the index without being kept. */
function addSizes(sizes: Hash, stored: number, decoded: number): void {
  sizes.update(`${stored} ${decoded},`);
}

function* decodeBlock(input: Cursor, checkType: number, sizes: Hash): Generator<Buffer, void> {
  const start = input.position;
  const { storedSize, decodedSize, filters } = readBlockHeader(input);
  const dataStart = input.position;
  const [last, ...others] = filters.toReversed();
  ensure(last?.id === LZMA2_FILTER && last.properties.length === 1, "filter chain");
  let chunks = decodeLzma2(input, last.properties.readUInt8());
  for (const { id, properties } of others) chunks = unfilter(chunks, id, properties);

  const check = createCheck(checkType);
  let decoded = 0;
  for (const chunk of chunks) {
    check.update(chunk);
    decoded += chunk.length;
    yield chunk;
  }
  const stored = input.position - dataStart;
  ensure((storedSize ?? stored) === stored && (decodedSize ?? decoded) === decoded, "block header");
  const digest = check.digest();
  addSizes(sizes, input.position - start + digest.length, decoded);
  ensure(isBlank(input.read(-input.position & 3)), "block");
  if (!input.read(digest.length).equals(digest)) throw wrongChecksum();
}

function checkIndex(input: Cursor, sizes: Hash): void {
  let checksum = 0;
  const nextByte = (): number => {
    const byte = input.read(1);
    checksum = crc32(byte, checksum);
    return byte.readUInt8();
  };
  const listed = createHash("sha256");
  nextByte();
  for (let count = readNumber(nextByte); count > 0; count--)
    addSizes(listed, readNumber(nextByte), readNumber(nextByte));
  while (input.position % 4 !== 0) ensure(nextByte() === 0, "index");
  ensure(input.read(4).readUInt32LE() === checksum && listed.digest().equals(sizes.digest()), "index");
}

function* decodeStream(input: Cursor): Generator<Buffer, void> {
  const header = input.read(12);
  const flags = header.subarray(6, 8);
  ensure(header.toString("hex", 0, 6) === HEADER_MAGIC && crc32(flags) === header.readUInt32LE(8), "stream header");
  const sizes = createHash("sha256");
  while (input.peek(1).readUInt8() !== 0) {
    yield* decodeBlock(input, flags.readUInt16BE(), sizes);
    yield Buffer.alloc(0); // Even a run of empty blocks lets the caller pause.
  }
  const indexStart = input.position;
  checkIndex(input, sizes);
  const indexSize = input.position - indexStart;
  const footer = input.read(12);
  ensure(crc32(footer.subarray(4, 10)) === footer.readUInt32LE(0), "stream footer");
  ensure((footer.readUInt32LE(4) + 1) * 4 === indexSize && footer.subarray(8, 10).equals(flags), "stream footer");
  ensure(footer.toString("latin1", 10) === "YZ", "stream footer");
}

export function* decodeXz(source: Source): Generator<Buffer, void> {
  const input = new Cursor(source);
  do {
    yield* decodeStream(input);
    while (!input.atEnd && input.peek(4).readUInt32LE() === 0) input.position += 4;
  } while (!input.atEnd);
}
