import { invalidData } from "../errors.js";

const SIGN = 1 << 31;

/** `range` and `code` are unsigned, but are held as signed 32-bit integers, which JavaScript engines keep unboxed. */
export class RangeDecoder {
  readonly #input: Buffer;
  #at = 5;
  #range = -1;
  #code = 0;

  constructor(input: Buffer) {
    if (input.length < 5 || input[0] !== 0) throw invalidData();
    this.#input = input;
    this.#code = input.readInt32BE(1);
  }

  get isFinished(): boolean {
    return this.#code === 0 && this.#at === this.#input.length;
  }

  #normalize(): void {
    if (this.#range >>> 24 !== 0) return;
    if (this.#at >= this.#input.length) throw invalidData();
    this.#range <<= 8;
    this.#code = (this.#code << 8) | this.#input[this.#at++]!;
  }

  bit(probabilities: Uint16Array, index: number): number {
    const probability = probabilities[index]!;
    const bound = Math.imul(this.#range >>> 11, probability);
    const isZero = (this.#code ^ SIGN) < (bound ^ SIGN);
    if (isZero) {
      this.#range = bound;
      probabilities[index] = probability + ((2048 - probability) >> 5);
    } else {
      this.#range = (this.#range - bound) | 0;
      this.#code = (this.#code - bound) | 0;
      probabilities[index] = probability - (probability >> 5);
    }
    this.#normalize();
    return isZero ? 0 : 1;
  }

  /** A number of `count` bits, highest first, each with the earlier ones as its context. */
  tree(probabilities: Uint16Array, base: number, count: number): number {
    let node = 1;
    for (let left = count; left > 0; left--) node = (node << 1) | this.bit(probabilities, base + node);
    return node - (1 << count);
  }

  /** Like `tree`, lowest bit first. */
  reverseTree(probabilities: Uint16Array, base: number, count: number): number {
    let value = 0;
    for (let index = 0, node = 1; index < count; index++) {
      const bit = this.bit(probabilities, base + node);
      node = (node << 1) | bit;
      value |= bit << index;
    }
    return value;
  }

  /** Bits that are as likely to be 0 as 1. */
  direct(count: number): number {
    let value = 0;
    for (let left = count; left > 0; left--) {
      this.#range >>>= 1;
      const isOne = (this.#code ^ SIGN) >= (this.#range ^ SIGN);
      if (isOne) this.#code = (this.#code - this.#range) | 0;
      value = (value << 1) | Number(isOne);
      this.#normalize();
    }
    return value;
  }
}
