import { truncated } from "../errors.js";
import type { Source } from "../source.js";

const CHUNK_SIZE = 1 << 16;

/** Reads bits, the highest of each byte first. */
export class BitReader {
  readonly #source: Source;
  #chunk: Buffer = Buffer.alloc(0);
  #chunkStart: number;
  #at = 0;
  #bits = 0;
  #count = 0;

  constructor(source: Source, offset: number) {
    this.#source = source;
    this.#chunkStart = offset;
  }

  /** The offset of the first byte of which no bit has been read. */
  get nextByte(): number {
    return this.#chunkStart + this.#at - (this.#count >> 3);
  }

  /** At most 24 bits. */
  peek(count: number): number {
    while (this.#count < count) {
      if (this.#at === this.#chunk.length) this.#refill();
      this.#bits = (this.#bits << 8) | this.#chunk[this.#at++]!;
      this.#count += 8;
    }
    return (this.#bits >>> (this.#count - count)) & ((1 << count) - 1);
  }

  /** At most as many bits as were peeked at. */
  skip(count: number): void {
    this.#count -= count;
  }

  /** At most 24 bits. */
  read(count: number): number {
    const value = this.peek(count);
    this.#count -= count;
    return value;
  }

  #refill(): void {
    this.#chunkStart += this.#at;
    this.#at = 0;
    this.#chunk = this.#source.readUpTo(this.#chunkStart, CHUNK_SIZE);
    if (this.#chunk.length === 0) throw truncated();
  }
}
