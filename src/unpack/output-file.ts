import { closeSync, ftruncateSync, futimesSync, writeSync } from "node:fs";
import type { Allowance } from "./job.js";

/** Node takes a negative number to mean now, but a numeric string at its word. */
export function timeArgument(seconds: number): number | string {
  return seconds < 0 ? String(seconds) : seconds;
}

/** A new file that is being filled. */
export class OutputFile {
  #descriptor: number;
  #position = 0;
  readonly #mtime: number | undefined;
  readonly #allowance: Allowance | undefined;

  /** `allowance` is charged for what is written, for a file whose size was not known beforehand. */
  constructor(descriptor: number, mtime: number | undefined, allowance: Allowance | undefined) {
    this.#descriptor = descriptor;
    this.#mtime = mtime;
    this.#allowance = allowance;
  }

  write(bytes: Uint8Array): void {
    this.#allowance?.spend(bytes.length);
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.#descriptor, bytes, done, bytes.length - done, this.#position + done);
    }
    this.#position += bytes.length;
  }

  /** Leaves a hole up to `position`. */
  skipTo(position: number): void {
    ftruncateSync(this.#descriptor, position);
    this.#position = position;
  }

  /** Completes the file. */
  end(lastBytes?: Uint8Array): void {
    if (lastBytes) this.write(lastBytes);
    if (this.#mtime !== undefined) futimesSync(this.#descriptor, Date.now() / 1000, timeArgument(this.#mtime));
    this.close();
  }

  /** Whether the file was still open. */
  close(): boolean {
    const descriptor = this.#descriptor;
    if (descriptor < 0) return false;
    this.#descriptor = -1;
    closeSync(descriptor);
    return true;
  }
}
