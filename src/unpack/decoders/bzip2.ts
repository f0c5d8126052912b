import { closeSync, fstatSync, openSync, unlinkSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import type { Job } from "../job.js";
import { findProgram, outputOf, type Run, start } from "../program.js";
import { type Chunks, Source } from "../source.js";
import { splitBzip2 } from "./bzip2-split.js";
import { withFallback } from "./fallback.js";

const BZIP2 = { names: ["bzip2"], debianPackage: "bzip2" };

/** Fewer compressed bytes are not worth starting a process for. */
const MIN_BATCH_SIZE = 1 << 17;
const MAX_PROCESSES = 8;
/** A block usually holds 900 kB, and never more than 46 MB. */
const MAX_BLOCKS_PER_PROCESS = 8;

/** Smaller towards the end of the file, so that the processes finish together. */
function* batchesOf(source: Source, processes: number): Generator<Buffer[], void> {
  let batch: Buffer[] = [];
  let size = 0;
  let left = source.size;
  for (const stream of splitBzip2(source)) {
    batch.push(stream);
    size += stream.length;
    if (batch.length < MAX_BLOCKS_PER_PROCESS && size < Math.max(MIN_BATCH_SIZE, left / (2 * processes))) continue;
    yield batch;
    [batch, size, left] = [[], 0, left - size];
  }
  if (batch.length > 0) yield batch;
}

/** A bzip2 process that writes to a file without a name. A pipe would wake this process for every four kilobytes. */
class Worker {
  readonly #output: number;
  readonly #run: Run;

  constructor(batch: Buffer[], job: Job) {
    const path = join(tmpdir(), `bbfetch-${process.pid}-${Math.random().toString(36).slice(2)}`);
    this.#output = openSync(path, "wx+", 0o600);
    try {
      unlinkSync(path);
      this.#run = start(BZIP2, ["-dc"], job, batch, this.#output);
    } catch (error) {
      closeSync(this.#output);
      throw error;
    }
  }

  async result(): Promise<Source> {
    await this.#run.succeeded();
    return new Source(this.#output, 0, fstatSync(this.#output).size);
  }

  async dispose(): Promise<void> {
    await this.#run.stop();
    closeSync(this.#output);
  }
}

/** Blocks are independent, so several bzip2 processes can each decode a few. */
async function* inParallel(source: Source, processes: number, job: Job): AsyncGenerator<Buffer, void> {
  const batches = batchesOf(source, processes);
  const workers: Worker[] = [];
  const fillUpTo = (count: number): void => {
    for (let next; workers.length < count && !(next = batches.next()).done;) workers.push(new Worker(next.value, job));
  };
  try {
    fillUpTo(processes);
    while (workers[0]) {
      const decoded = await workers[0].result();
      fillUpTo(processes + 1);
      yield* decoded.chunks();
      await workers.shift()?.dispose();
    }
  } finally {
    await Promise.all(workers.map((worker) => worker.dispose()));
  }
}

export async function bunzip2(source: Source, job: Job): Promise<Chunks> {
  if (!findProgram(BZIP2, job)) return (await import("./bzip2-decoder.js")).decodeBzip2(source);
  const inSequence = (): Chunks => outputOf(BZIP2, ["-dc"], job, source.chunks());
  const processes = Math.min(availableParallelism(), MAX_PROCESSES);
  if (processes === 1 || source.size < 2 * MIN_BATCH_SIZE) return inSequence();
  return withFallback(inParallel(source, processes, job), inSequence, job);
}
