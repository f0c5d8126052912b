import { invalidData } from "../errors.js";

/** The most recent output, in a ring. */
export class Dictionary {
  /** How many bytes have been put since the last reset. */
  total = 0;
  readonly #ring: Buffer;
  #end = 0;

  constructor(size: number) {
    // The system supplies the pages only as they are written to.
    this.#ring = Buffer.allocUnsafeSlow(size);
  }

  reset(): void {
    this.total = 0;
  }

  put(byte: number): void {
    this.#ring[this.#end++] = byte;
    if (this.#end === this.#ring.length) this.#end = 0;
    this.total++;
  }

  /** The latest byte is at distance 0. */
  get(distance: number): number {
    const at = this.#end - distance - 1;
    return this.#ring[at < 0 ? at + this.#ring.length : at]!;
  }

  repeat(distance: number, length: number): void {
    if (distance < 0 || distance >= this.total || distance >= this.#ring.length) throw invalidData();
    for (let left = length; left > 0; left--) this.put(this.get(distance));
  }

  /** A copy of the last `size` bytes. */
  latest(size: number): Buffer {
    const start = this.#end - size;
    const wrapped = this.#ring.subarray(this.#ring.length + Math.min(start, 0));
    return Buffer.concat([wrapped, this.#ring.subarray(Math.max(start, 0), this.#end)]);
  }
}
