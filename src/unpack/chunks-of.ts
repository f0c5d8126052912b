import { finished, type Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";

/** The most that Node reads from a pipe at once, so that a full read is passed on without a copy. */
const MIN_CHUNK = 1 << 16;
/** Archives have long stretches of small files, where writing is the slower side, and of large ones, where decoding is. */
const READ_AHEAD = 32 << 20;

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
      // A pipe holds little, so the decoder gets ahead only if it is emptied between chunks.
      if (!end) await setImmediate();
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

/** The first buffer if it is large, or else enough small ones, joined. */
function takeChunk(queue: Buffer[]): Buffer {
  let count = 0;
  for (let size = 0; count < queue.length && size < MIN_CHUNK; count++) {
    if (count > 0 && queue[count]!.length >= MIN_CHUNK) break;
    size += queue[count]!.length;
  }
  return count === 1 ? queue.shift()! : Buffer.concat(queue.splice(0, count));
}
