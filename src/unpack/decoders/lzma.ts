// LZMA as the LZMA SDK specifies it: literals and matches, coded bit by bit with adaptive probabilities.

import { invalidData } from "../errors.js";
import type { Dictionary } from "./lzma-dictionary.js";
import { RangeDecoder } from "./lzma-range.js";

function evenOdds(count: number): Uint16Array {
  return new Uint16Array(count).fill(1024);
}

const STATES = 12;
/** The states from here on follow a match. */
const FIRST_MATCH_STATE = 7;
const POSITION_STATES = 16;

class LengthDecoder {
  readonly #choice = evenOdds(2);
  readonly #low = evenOdds(POSITION_STATES * 8);
  readonly #middle = evenOdds(POSITION_STATES * 8);
  readonly #high = evenOdds(256);

  decode(input: RangeDecoder, positionState: number): number {
    if (!input.bit(this.#choice, 0)) return 2 + input.tree(this.#low, positionState * 8, 3);
    if (!input.bit(this.#choice, 1)) return 10 + input.tree(this.#middle, positionState * 8, 3);
    return 18 + input.tree(this.#high, 0, 8);
  }
}

export class LzmaDecoder {
  readonly properties: number;
  readonly #dictionary: Dictionary;
  readonly #contextBits: number;
  readonly #literalPositionMask: number;
  readonly #positionMask: number;

  readonly #literals: Uint16Array;
  readonly #isMatch = evenOdds(STATES * POSITION_STATES);
  readonly #isRepeat = evenOdds(STATES);
  /** For each of the first three recent distances: whether the one to repeat is older than it. */
  readonly #isOlder = evenOdds(3 * STATES);
  readonly #isLongRepeat = evenOdds(STATES * POSITION_STATES);
  readonly #distanceSlots = evenOdds(4 * 64);
  readonly #shortDistances = evenOdds(128);
  readonly #alignment = evenOdds(16);
  readonly #matchLength = new LengthDecoder();
  readonly #repeatLength = new LengthDecoder();

  #state = 0;
  /** The four most recent, latest first. */
  readonly #distances = new Int32Array(4);

  constructor(dictionary: Dictionary, properties: number) {
    const literalPositionBits = Math.floor(properties / 9) % 5;
    const positionBits = Math.floor(properties / 45);
    this.properties = properties;
    this.#dictionary = dictionary;
    this.#contextBits = properties % 9;
    if (this.#contextBits + literalPositionBits > 4 || positionBits > 4) throw invalidData();
    this.#literalPositionMask = (1 << literalPositionBits) - 1;
    this.#positionMask = (1 << positionBits) - 1;
    this.#literals = evenOdds(0x300 << (this.#contextBits + literalPositionBits));
  }

  /** Adds exactly `size` bytes to the dictionary, using exactly `compressed`. */
  decode(compressed: Buffer, size: number): void {
    const input = new RangeDecoder(compressed);
    const dictionary = this.#dictionary;
    const end = dictionary.total + size;
    while (dictionary.total < end) {
      const positionState = dictionary.total & this.#positionMask;
      if (!input.bit(this.#isMatch, this.#state * POSITION_STATES + positionState)) {
        dictionary.put(this.#literal(input));
        continue;
      }
      const isRepeat = input.bit(this.#isRepeat, this.#state);
      const length = isRepeat ? this.#repeat(input, positionState) : this.#match(input, positionState);
      dictionary.repeat(this.#distances[0]!, length);
    }
    if (dictionary.total !== end || !input.isFinished) throw invalidData();
  }

  #literal(input: RangeDecoder): number {
    const dictionary = this.#dictionary;
    const previous = dictionary.total > 0 ? dictionary.get(0) : 0;
    const position = dictionary.total & this.#literalPositionMask;
    const base = 0x300 * ((position << this.#contextBits) + (previous >> (8 - this.#contextBits)));
    let node = 1;
    if (this.#state >= FIRST_MATCH_STATE) {
      // The byte that would have continued the match is context, for as long as the bits agree with it.
      for (let expected = dictionary.get(this.#distances[0]!); node < 0x100; expected <<= 1) {
        const expectedBit = (expected >> 7) & 1;
        const bit = input.bit(this.#literals, base + ((1 + expectedBit) << 8) + node);
        node = (node << 1) | bit;
        if (bit !== expectedBit) break;
      }
    }
    while (node < 0x100) node = (node << 1) | input.bit(this.#literals, base + node);
    this.#state = this.#state < 10 ? Math.max(0, this.#state - 3) : this.#state - 6;
    return node & 0xff;
  }

  /** A match at a new distance. Returns its length. */
  #match(input: RangeDecoder, positionState: number): number {
    const length = this.#matchLength.decode(input, positionState);
    this.#state = this.#state < FIRST_MATCH_STATE ? 7 : 10;
    this.#promote(3, this.#distance(input, length));
    return length;
  }

  #distance(input: RangeDecoder, length: number): number {
    const slot = input.tree(this.#distanceSlots, Math.min(length - 2, 3) * 64, 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const start = (2 | (slot & 1)) << bits;
    if (slot < 14) return start + input.reverseTree(this.#shortDistances, start - slot, bits);
    return start | (input.direct(bits - 4) << 4) | input.reverseTree(this.#alignment, 0, 4);
  }

  /** A match at one of the recent distances. Returns its length. */
  #repeat(input: RangeDecoder, positionState: number): number {
    const state = this.#state;
    let index = 0;
    while (index < 3 && input.bit(this.#isOlder, index * STATES + state)) index++;
    if (index === 0 && !input.bit(this.#isLongRepeat, state * POSITION_STATES + positionState)) {
      this.#state = state < FIRST_MATCH_STATE ? 9 : 11;
      return 1;
    }
    this.#promote(index, this.#distances[index]!);
    this.#state = state < FIRST_MATCH_STATE ? 8 : 11;
    return this.#repeatLength.decode(input, positionState);
  }

  /** Makes `distance` the latest, in place of the one at `index`. */
  #promote(index: number, distance: number): void {
    for (let at = index; at > 0; at--) this.#distances[at] = this.#distances[at - 1]!;
    this.#distances[0] = distance;
  }
}
