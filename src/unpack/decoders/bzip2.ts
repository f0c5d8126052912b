import { availableParallelism } from "node:os";
import { Readable } from "node:stream";
import type { Job } from "../job.js";
import { findProgram, outputOf } from "../program.js";
import type { Chunks, Source } from "../source.js";
import { splitBzip2 } from "./bzip2-split.js";
import { withFallback } from "./fallback.js";

const BZIP2 = { names: ["bzip2"], debianPackage: "bzip2" };

const MAX_PROCESSES = 6;
/** The compressed bytes for one process: enough to be worth starting it, and little enough to hold its output. */
const MIN_SHARE = 1 << 17;
const MAX_SHARE = 1 << 20;
const READ_AHEAD = 12 << 20;

function* batches(streams: Iterable<Buffer>, batchSize: number): Generator<Buffer[], void> {
  let batch: Buffer[] = [];
  let size = 0;
  for (const stream of streams) {
    batch.push(stream);
    size += stream.length;
    if (size < batchSize) continue;
    yield batch;
    [batch, size] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** Starts collecting the chunks now. A failure waits for the reader. */
function readAhead(chunks: Chunks): Readable {
  const stream = Readable.from(chunks, { objectMode: false, highWaterMark: READ_AHEAD });
  stream.on("error", () => undefined).read(0);
  return stream;
}

/** Blocks are independent, so several bzip2 processes can each decode a few. */
async function* inParallel(source: Source, processes: number, job: Job): AsyncGenerator<Buffer, void> {
  const share = Math.min(MAX_SHARE, Math.max(MIN_SHARE, source.size / (6 * processes)));
  const running: Readable[] = [];
  try {
    for (const batch of batches(splitBzip2(source), share)) {
      running.push(readAhead(outputOf(BZIP2, ["-dc"], job, batch)));
      if (running.length >= processes) yield* running.shift() as AsyncIterable<Buffer>;
    }
    while (running.length > 0) yield* running.shift() as AsyncIterable<Buffer>;
  } finally {
    for (const stream of running) stream.destroy();
  }
}

export async function bunzip2(source: Source, job: Job): Promise<Chunks> {
  if (!findProgram(BZIP2, job)) return (await import("./bzip2-decoder.js")).decodeBzip2(source);
  const inSequence = (): Chunks => outputOf(BZIP2, ["-dc"], job, source.chunks());
  const cores = availableParallelism();
  if (cores === 1 || source.size < 2 * MIN_SHARE) return inSequence();
  // One more than there are cores, since the next is started only when the oldest has been read.
  return withFallback(inParallel(source, Math.min(cores + 1, MAX_PROCESSES), job), inSequence, job);
}
