import { type BytePath, untilNul } from "../byte-path.js";
import { damaged } from "../errors.js";

export const BLOCK = 512;

const CHECKSUM_START = 148;
const CHECKSUM_END = 156;
const SPACE = 0x20;
const ZERO = 0x30;
/** "ustar" and a NUL. GNU's own format has a space there, and other fields where POSIX has the prefix. */
const POSIX_MAGIC = 0x757374617200;

export interface TarHeader {
  name: BytePath;
  linkName: BytePath;
  type: string;
  mode: number;
  size: number;
  mtime: number;
}

/** A number in octal, or in GNU's base 256 if the first bit is set. NaN if it is neither. */
function parseNumber(block: Buffer, start: number, end: number): number {
  const first = block[start]!;
  let value = 0;
  if (first & 0x80) {
    value = (first & 0x3f) - (first & 0x40);
    for (let at = start + 1; at < end; at++) value = value * 256 + block[at]!;
    return value;
  }
  let at = first === 0 ? start + 1 : start;
  while (at < end && block[at] === SPACE) at++;
  for (; at < end && (block[at]! & 0xf8) === ZERO; at++) value = value * 8 + block[at]! - ZERO;
  return at === end || block[at] === 0 || block[at] === SPACE ? value : NaN;
}

export function readNumber(block: Buffer, start: number, length: number): number {
  const value = parseNumber(block, start, start + length);
  if (!Number.isSafeInteger(value)) throw damaged("a tar header holds an invalid number");
  return value;
}

/** Whether the block's checksum is right. Some old programs summed signed bytes. */
export function isHeader(block: Buffer): boolean {
  if (block.length < BLOCK) return false;
  let sum = 0;
  for (let at = 0; at < BLOCK; at++) sum += block[at]!;
  for (let at = CHECKSUM_START; at < CHECKSUM_END; at++) sum += SPACE - block[at]!;
  const recorded = parseNumber(block, CHECKSUM_START, CHECKSUM_END);
  return recorded === sum || recorded === sum - 256 * block.filter((byte) => byte > 127).length;
}

export function parseHeader(block: Buffer): TarHeader {
  const name = untilNul(block, 0, 100);
  const hasPrefix = block[345] !== 0 && block.readUIntBE(257, 6) === POSIX_MAGIC;
  const size = readNumber(block, 124, 12);
  if (size < 0) throw damaged("a tar header holds a negative size");
  return {
    name: hasPrefix ? `${untilNul(block, 345, 500)}/${name}` : name,
    linkName: untilNul(block, 157, 257),
    type: String.fromCharCode(block[156] || ZERO),
    mode: readNumber(block, 100, 8),
    size,
    mtime: readNumber(block, 136, 12),
  };
}

export function paddingAfter(size: number): number {
  return (BLOCK - (size % BLOCK)) % BLOCK;
}
