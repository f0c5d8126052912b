import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";
import { unsupported } from "../errors.js";

export interface Check {
  update(bytes: Buffer): unknown;
  digest(): Buffer;
}

function littleEndian(...words: number[]): Buffer {
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, index) => bytes.writeInt32LE(word | 0, 4 * index));
  return bytes;
}

function createCrc32(): Check {
  let value = 0;
  return { update: (bytes) => (value = crc32(bytes, value)), digest: () => littleEndian(value) };
}

/** ECMA-182's polynomial, for each byte. In halves, since BigInt is slow. */
const CRC64_TABLE = Array.from({ length: 256 }, (_, byte) => {
  let value = BigInt(byte);
  for (let bit = 0; bit < 8; bit++) value = (value >> 1n) ^ (value & 1n ? 0xc96c5795d7870f42n : 0n);
  return value;
});
const CRC64_LOW = Int32Array.from(CRC64_TABLE, (value) => Number(value & 0xffffffffn));
const CRC64_HIGH = Int32Array.from(CRC64_TABLE, (value) => Number(value >> 32n));

function createCrc64(): Check {
  const state = Int32Array.of(-1, -1);
  return {
    update(bytes) {
      let low = state[0]!;
      let high = state[1]!;
      for (let at = 0; at < bytes.length; at++) {
        const index = (low ^ bytes[at]!) & 0xff;
        low = CRC64_LOW[index]! ^ ((low >>> 8) | (high << 24));
        high = CRC64_HIGH[index]! ^ (high >>> 8);
      }
      state.set([low, high]);
    },
    digest: () => littleEndian(...state.map((word) => ~word)),
  };
}

const CHECKS: Readonly<Record<number, () => Check>> = {
  0: () => ({ update: () => undefined, digest: () => Buffer.alloc(0) }),
  1: createCrc32,
  4: createCrc64,
  10: () => createHash("sha256"),
};

export function createCheck(type: number): Check {
  const check = CHECKS[type]?.();
  if (!check) throw unsupported(`the xz check type ${type}`);
  return check;
}
