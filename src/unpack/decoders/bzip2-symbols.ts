// The first stage of decoding a bzip2 block: Huffman codes, runs of zeros and move-to-front.

import { invalidData } from "../errors.js";
import type { BitReader } from "./bit-reader.js";

const MAX_CODE_LENGTH = 20;
const LOOKUP_BITS = 10;
const SYMBOLS_PER_SELECTOR = 50;
/** Symbols 0 and 1 are the digits of the length of a run. */
const LAST_RUN_SYMBOL = 1;

/** A canonical Huffman code. */
class Code {
  /** For each possible start of the input: `symbol << 5 | length`, or 0 if the code is longer. */
  readonly #lookup = new Uint16Array(1 << LOOKUP_BITS);
  /** In the order of their codes. */
  readonly #symbols: number[] = [];
  /** For each length: the first code that is not of that length, and what to add to a code to index `symbols`. */
  readonly #limits = new Int32Array(MAX_CODE_LENGTH + 1);
  readonly #offsets = new Int32Array(MAX_CODE_LENGTH + 1);

  constructor(lengths: readonly number[]) {
    for (let length = 1, code = 0; length <= MAX_CODE_LENGTH; length++, code <<= 1) {
      this.#offsets[length] = this.#symbols.length - code;
      for (let symbol = lengths.indexOf(length); symbol >= 0; symbol = lengths.indexOf(length, symbol + 1), code++) {
        const spare = LOOKUP_BITS - length;
        if (spare >= 0) this.#lookup.fill((symbol << 5) | length, code << spare, (code + 1) << spare);
        this.#symbols.push(symbol);
      }
      this.#limits[length] = code;
    }
  }

  read(input: BitReader): number {
    // An end marker always follows, so there are enough bits to look at.
    const bits = input.peek(MAX_CODE_LENGTH);
    const known = this.#lookup[bits >> (MAX_CODE_LENGTH - LOOKUP_BITS)]!;
    if (known !== 0) {
      input.skip(known & 31);
      return known >> 5;
    }
    for (let length = LOOKUP_BITS + 1; length <= MAX_CODE_LENGTH; length++) {
      const code = bits >> (MAX_CODE_LENGTH - length);
      if (code >= this.#limits[length]!) continue;
      input.skip(length);
      return this.#symbols[code + this.#offsets[length]!]!;
    }
    throw invalidData();
  }
}

function moveToFront(list: Uint8Array, index: number): number {
  const value = list[index]!;
  for (let at = index; at > 0; at--) list[at] = list[at - 1]!;
  return (list[0] = value);
}

/** The byte values that the block uses. */
function readAlphabet(input: BitReader): Uint8Array {
  const rows = input.read(16);
  const used: number[] = [];
  for (let row = 0; row < 16; row++) {
    if (!(rows & (0x8000 >> row))) continue;
    for (let column = 0; column < 16; column++) if (input.read(1)) used.push(16 * row + column);
  }
  if (used.length === 0) throw invalidData();
  return Uint8Array.from(used);
}

function readCode(input: BitReader, symbolCount: number): Code {
  let length = input.read(5);
  const lengths = Array.from({ length: symbolCount }, () => {
    for (; length >= 1 && length <= MAX_CODE_LENGTH; length += input.read(1) ? -1 : 1) {
      if (!input.read(1)) return length;
    }
    throw invalidData();
  });
  return new Code(lengths);
}

/** The code for each group of symbols in turn. */
function readCodes(input: BitReader, symbolCount: number): Code[] {
  const codeCount = input.read(3);
  if (codeCount < 2 || codeCount > 6) throw invalidData();
  const recent = Uint8Array.of(0, 1, 2, 3, 4, 5);
  const selectors = Array.from({ length: input.read(15) }, () => {
    let index = 0;
    while (input.read(1)) if (++index >= codeCount) throw invalidData();
    return moveToFront(recent, index);
  });
  const codes = Array.from({ length: codeCount }, () => readCode(input, symbolCount));
  return selectors.map((selector) => codes[selector]!);
}

/** Fills `block` with the bytes that the Burrows-Wheeler transform gave, and returns how many there are. */
export function readSymbols(input: BitReader, block: Int32Array): number {
  const recent = readAlphabet(input);
  const endSymbol = recent.length + 1;
  let size = 0;
  let digitWeight = 1;
  for (const code of readCodes(input, endSymbol + 1)) {
    for (let left = SYMBOLS_PER_SELECTOR; left > 0; left--) {
      const symbol = code.read(input);
      if (symbol === endSymbol) return size;
      const isRun = symbol <= LAST_RUN_SYMBOL;
      const end = size + (isRun ? digitWeight << symbol : 1);
      if (end > block.length) throw invalidData();
      const byte = isRun ? recent[0]! : moveToFront(recent, symbol - 1);
      while (size < end) block[size++] = byte;
      digitWeight = isRun ? digitWeight << 1 : 1;
    }
  }
  throw invalidData();
}
