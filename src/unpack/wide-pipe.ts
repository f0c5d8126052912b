// Node's own pipes hold about a millisecond of a decoder's output, so the decoder stands still whenever files are being
// written. Linux can make a pipe ten times as large, but only through calls that Node does not offer.
import { closeSync } from "node:fs";
import { Socket } from "node:net";

const O_CLOEXEC = 0o2000000;
const F_SETPIPE_SZ = 1031;
/** The most that Linux allows by default. */
const CAPACITY = 1 << 20;

export interface Pipe {
  readonly reader: Socket;
  /** A descriptor for the program. The caller closes it. */
  readonly writer: number;
}

/** Undefined where one cannot be had, as without the optional package koffi. */
export async function widePipe(): Promise<Pipe | undefined> {
  if (process.platform !== "linux") return undefined;
  const ends = [-1, -1] as [number, number];
  try {
    const libc = (await import("koffi")).default.load(null);
    if (libc.func("int pipe2(_Out_ int *ends, int flags)")(ends, O_CLOEXEC) !== 0) return undefined;
    libc.func("int fcntl(int descriptor, int command, ...)")(ends[1], F_SETPIPE_SZ, "int", CAPACITY);
    return { reader: new Socket({ fd: ends[0], readable: true, writable: false }), writer: ends[1] };
  } catch {
    for (const end of ends) if (end >= 0) closeSync(end);
    return undefined;
  }
}
