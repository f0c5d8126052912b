import { finished, type Readable } from "node:stream";

/** The most that Node reads from a pipe at once, so that a full read is passed on without a copy. */
const MIN_CHUNK = 1 << 16;
const READ_AHEAD = 4 << 20;

/**
 * A stream's data, read ahead, in chunks large enough to hold many files. A stream's own iterator would copy large
 * chunks to join them, and would pass on each of the few kilobytes that a program writes at a time.
 */
export async function* chunksOf(stream: Readable): AsyncGenerator<Buffer, void> {
  const queue: Buffer[] = [];
  let queued = 0;
  let end: { readonly error: Error | null | undefined } | undefined;
  let wake = (): void => undefined;
  stream.on("data", (chunk: Buffer) => {
    queue.push(chunk);
    queued += chunk.length;
    if (queued >= READ_AHEAD) stream.pause();
    if (queued >= MIN_CHUNK) wake();
  });
  finished(stream, { writable: false }, (error) => {
    end = { error };
    wake();
  });

  try {
    for (;;) {
      if (queued < MIN_CHUNK && !end) await new Promise<void>((resolve) => (wake = resolve));
      if (end?.error) throw end.error;
      if (queued === 0) return;
      const chunk = takeChunk(queue);
      queued -= chunk.length;
      stream.resume();
      yield chunk;
    }
  } finally {
    stream.destroy();
  }
}

/** The first buffer if it is large, or else the small ones up to the next large one, joined. */
function takeChunk(queue: Buffer[]): Buffer {
  const large = queue.findIndex((chunk) => chunk.length >= MIN_CHUNK);
  return large === 0 ? queue.shift()! : Buffer.concat(queue.splice(0, large < 0 ? queue.length : large));
}
