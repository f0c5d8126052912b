// xz's filters. A branch filter made the targets of a processor's calls absolute, so that they repeat; this undoes it.

import { damaged, missingProgram } from "../errors.js";

/** Converts `bytes`, which lie at `position` in the output, in place. Returns how many of them it is done with. */
type Converter = (bytes: Buffer, position: number) => number;

const DELTA_FILTER = 3;

/** For instructions that are `size` bytes long and begin at multiples of `alignment`. */
function eachInstruction(
  size: number,
  alignment: number,
  convert: (bytes: Buffer, at: number, address: number) => boolean | void,
): () => Converter {
  return () => (bytes, position) => {
    let at = 0;
    while (at + size <= bytes.length) at += convert(bytes, at, (position + at) | 0) ? size : alignment;
    return at;
  };
}

const powerPc = eachInstruction(4, 4, (bytes, at, address) => {
  const word = bytes.readInt32BE(at);
  if ((word & 0xfc000003) === 0x48000001) bytes.writeInt32BE(0x48000001 | ((word - 1 - address) & 0x03fffffc), at);
});

const sparc = eachInstruction(4, 4, (bytes, at, address) => {
  const word = bytes.readInt32BE(at);
  if (word >>> 22 !== 0x100 && word >>> 22 !== 0x1ff) return;
  const target = ((word << 2) - address) >>> 2;
  bytes.writeInt32BE(0x40000000 | (((target << 9) >> 9) & 0x3fffffff), at);
});

const arm = eachInstruction(4, 4, (bytes, at, address) => {
  if (bytes[at + 3] === 0xeb) bytes.writeUIntLE((bytes.readUIntLE(at, 3) - ((address + 8) >>> 2)) & 0xffffff, at, 3);
});

const armThumb = eachInstruction(4, 2, (bytes, at, address) => {
  const high = bytes.readUInt16LE(at);
  const low = bytes.readUInt16LE(at + 2);
  if ((high & 0xf800) !== 0xf000 || (low & 0xf800) !== 0xf800) return false;
  const target = (((high & 0x7ff) << 11) | (low & 0x7ff)) - ((address + 4) >>> 1);
  bytes.writeUInt16LE(0xf000 | ((target >> 11) & 0x7ff), at);
  bytes.writeUInt16LE(0xf800 | (target & 0x7ff), at + 2);
  return true;
});

const arm64 = eachInstruction(4, 4, (bytes, at, address) => {
  const word = bytes.readInt32LE(at);
  const isCall = word >>> 26 === 0x25;
  if (isCall) bytes.writeInt32LE(0x94000000 | ((word - (address >>> 2)) & 0x03ffffff), at);
  const page = ((word >>> 29) & 3) | ((word >>> 3) & 0x1ffffc);
  const isNearPageAddress = ((word >>> 24) & 0x9f) === 0x90 && ((page + 0x20000) & 0x1c0000) === 0;
  if (!isNearPageAddress) return;
  const target = page - (address >>> 12);
  const field = ((target & 3) << 29) | ((target & 0x3fffc) << 3) | (-(target & 0x20000) & 0xe00000);
  bytes.writeInt32LE((word & 0x9000001f) | field, at);
});

/** For each template of an Itanium bundle from 16 on, a bit for each of its three slots that may hold a branch. */
const BRANCH_SLOTS = [4, 4, 6, 6, 0, 0, 7, 7, 4, 4, 0, 0, 4, 4, 0, 0];

const itanium = eachInstruction(16, 16, (bytes, at, address) => {
  const slots = BRANCH_SLOTS[(bytes[at]! & 0x1f) - 16] ?? 0;
  for (let slot = 0; slot < 3; slot++) {
    if (!((slots >> slot) & 1)) continue;
    const firstBit = 5 + 41 * slot;
    const [offset, shift] = [at + (firstBit >> 3), BigInt(firstBit & 7)];
    const raw = BigInt(bytes.readUIntLE(offset, 6));
    const field = (start: bigint, mask: bigint): number => Number((raw >> (shift + start)) & mask);
    if (field(37n, 15n) !== 5 || field(9n, 7n) !== 0) continue;
    const target = (field(13n, 0xfffffn) | (field(36n, 1n) << 20)) - (address >>> 4);
    const bits = BigInt((target & 0xfffff) | ((target & 0x100000) << 3));
    bytes.writeUIntLE(Number((raw & ~(0x8fffffn << (shift + 13n))) | (bits << (shift + 13n))), offset, 6);
  }
});

function isSignByte(byte: number): boolean {
  return byte === 0 || byte === 0xff;
}

/** x86 instructions vary in length, so an opcode is believed or not by what the three bytes before it looked like. */
function x86(): Converter {
  /** Bit n is set if the byte n + 1 places back was an opcode that was left alone. */
  let recent = 0;
  return (bytes, position) => {
    let at = 0;
    while (at + 5 <= bytes.length) {
      const isOpcode = (bytes[at]! & 0xfe) === 0xe8;
      const back = 32 - Math.clz32(recent);
      const believed = recent === 0 || ((recent & (recent - 1)) === 0 && !isSignByte(bytes[at + 4 - back]!));
      if (!isOpcode || !believed || !isSignByte(bytes[at + 4]!)) {
        recent = ((recent << 1) | Number(isOpcode)) & 7;
        at++;
        continue;
      }
      const next = position + at + 5;
      let target = (bytes.readInt32LE(at + 1) - next) | 0;
      if (back > 0 && isSignByte((target >>> (24 - 8 * back)) & 0xff)) {
        target = ((target ^ ((1 << (32 - 8 * back)) - 1)) - next) | 0;
      }
      bytes.writeInt32LE((target << 7) >> 7, at + 1);
      recent = 0;
      at += 5;
    }
    return at;
  };
}

function delta(distance: number): Converter {
  const history = new Uint8Array(256);
  return (bytes, position) => {
    for (let at = 0; at < bytes.length; at++) {
      bytes[at] = history[(position + at) & 0xff] = bytes[at]! + history[(position + at - distance) & 0xff]!;
    }
    return bytes.length;
  };
}

const BRANCH_FILTERS: Readonly<Record<number, () => Converter>> = {
  4: x86,
  5: powerPc,
  6: itanium,
  7: arm,
  8: armThumb,
  9: sparc,
  10: arm64,
};

export function* unfilter(chunks: Iterable<Buffer>, id: number, properties: Buffer): Generator<Buffer, void> {
  const isDelta = id === DELTA_FILTER;
  if (!(isDelta ? [1] : [0, 4]).includes(properties.length)) throw damaged("an xz filter is invalid");
  const convert = isDelta ? delta(properties.readUInt8() + 1) : BRANCH_FILTERS[id]?.();
  if (!convert) throw missingProgram("xz", "xz-utils");
  let position = properties.length === 4 ? properties.readUInt32LE() : 0;
  let held = Buffer.alloc(0);
  for (const chunk of chunks) {
    const bytes = Buffer.concat([held, chunk]);
    const done = convert(bytes, position);
    position += done;
    held = bytes.subarray(done);
    yield bytes.subarray(0, done);
  }
  yield held;
}
