// Node's own pipes hold about a millisecond of a decoder's output, so the decoder stands still whenever files are being
// written. Linux can make a pipe ten times as large, but only through calls that Node does not offer.
import { closeSync, readSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { errnoOf } from "./errors.js";

const O_CLOEXEC = 0o2000000;
const O_NONBLOCK = 0o4000;
const F_SETFL = 4;
const F_SETPIPE_SZ = 1031;
/** The most that Linux allows by default. */
const CAPACITY = 1 << 20;
const FILL_MILLISECONDS = 2;

/** Two descriptors, which the caller closes. */
export interface Pipe {
  readonly reader: number;
  readonly writer: number;
}

/** Undefined where one cannot be had, as without the optional package koffi. */
export async function widePipe(): Promise<Pipe | undefined> {
  if (process.platform !== "linux") return undefined;
  const ends = [-1, -1] as [number, number];
  try {
    const libc = (await import("koffi")).default.load(null);
    if (libc.func("int pipe2(_Out_ int *ends, int flags)")(ends, O_CLOEXEC) !== 0) return undefined;
    const fcntl = libc.func("int fcntl(int descriptor, int command, ...)");
    const [reader, writer] = ends;
    if (fcntl(writer, F_SETPIPE_SZ, "int", CAPACITY) >= 0 && fcntl(reader, F_SETFL, "int", O_NONBLOCK) >= 0)
      return { reader, writer };
  } catch {
    // The caller falls back on an ordinary pipe.
  }
  for (const end of ends) if (end >= 0) closeSync(end);
  return undefined;
}

/** The number of bytes read, which is 0 at the end, or undefined if none are ready. */
function readReady(reader: number, buffer: Buffer): number | undefined {
  try {
    return readSync(reader, buffer);
  } catch (error) {
    if (errnoOf(error) !== "EAGAIN") throw error;
    return undefined;
  }
}

/**
 * All that comes through a pipe, each chunk in the memory of the last. It polls, as waking a reader for each small
 * write slows the program that writes.
 */
export async function* drain({ reader }: Pipe): AsyncGenerator<Buffer, void> {
  const buffer = Buffer.allocUnsafeSlow(CAPACITY);
  for (;;) {
    const count = readReady(reader, buffer);
    if (count === 0) return;
    const refilled = (count ?? 0) < CAPACITY / 4 ? setTimeout(FILL_MILLISECONDS) : undefined;
    if (count !== undefined) yield buffer.subarray(0, count);
    await refilled;
  }
}
