import { setImmediate } from "node:timers/promises";
import { tooLarge } from "./errors.js";
import type { WriteOptions } from "./options.js";

const MAX_BYTES = 256 * 2 ** 30;
const MAX_ENTRIES = 10_000_000;
const MILLISECONDS_PER_TURN = 10;

/** A running total that may not pass a limit. */
export class Allowance {
  #used = 0;
  readonly #limit: number;
  readonly #unit: string;

  constructor(limit: number, unit: string) {
    this.#limit = limit;
    this.#unit = unit;
  }

  spend(amount: number): void {
    this.#used += amount;
    if (this.#used > this.#limit) throw tooLarge(`${this.#limit} ${this.#unit}`);
  }
}

/** What the parts of one call share: its limits, its cancellation and its hold on the event loop. */
export class Job {
  readonly decoded: Allowance;
  readonly written: Allowance;
  readonly entries: Allowance;
  readonly signal: AbortSignal | undefined;
  readonly searchPath: string;
  #turnEnds = Date.now() + MILLISECONDS_PER_TURN;

  constructor({ maxBytes = MAX_BYTES, maxEntries = MAX_ENTRIES, signal, searchPath }: Omit<WriteOptions, "root">) {
    this.decoded = new Allowance(maxBytes, "bytes");
    this.written = new Allowance(maxBytes, "bytes");
    this.entries = new Allowance(maxEntries, "entries");
    this.signal = signal;
    this.searchPath = searchPath ?? process.env.PATH ?? "";
  }

  /** The disk is used synchronously, which is several times faster, so loops `pause` whenever this is true. */
  get shouldPause(): boolean {
    return Date.now() >= this.#turnEnds;
  }

  /** Lets downloads and signal handlers run. Throws if the call has been cancelled. */
  async pause(): Promise<void> {
    await setImmediate();
    this.signal?.throwIfAborted();
    this.#turnEnds = Date.now() + MILLISECONDS_PER_TURN;
  }
}
