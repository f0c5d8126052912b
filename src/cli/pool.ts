// Runs a job on many recipes with several threads, this one among them. Each reads the configuration for itself.
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { openWorkspace } from "../api/open.js";
import { BbfetchError } from "../common/error.js";
import { toProblem, type Problem } from "../common/problem.js";
import type { Workspace, WorkspaceOptions } from "../metadata/workspace.js";
import { tuneForManyRecipes } from "./engine.js";
import { JOBS, type Job, type JobName, type ResultOf, type SettingsOf } from "./jobs.js";
import type { Reporter } from "./output/reporter.js";
import type { Selection, Target } from "./targets.js";

/** A thread costs about as much to start as this many recipes cost to evaluate. */
const TARGETS_PER_THREAD = 200;
const TARGETS_WORTH_TUNING = 20;
const BATCH_SIZE = 16;

/** A file that cannot even be read has a problem in place of a result. */
type Outcome = { readonly result: unknown } | { readonly problem: Problem };

interface Batch {
  readonly start: number;
  readonly outcomes: readonly Outcome[];
}

interface Assignment {
  readonly job: JobName;
  readonly settings: unknown;
  readonly options: WorkspaceOptions;
  readonly targets: readonly Target[];
  /** The index of the first target that no thread has taken, in shared memory. */
  readonly cursor: Int32Array;
}

/** Takes batches until none is left. */
async function* work(workspace: Workspace, { job, settings, targets, cursor }: Assignment): AsyncGenerator<Batch> {
  const run = (await JOBS[job]()) as Job<unknown, unknown>;
  const attempt = (target: Target): Outcome => {
    try {
      return { result: run(workspace, target, settings) };
    } catch (error) {
      if (error instanceof BbfetchError) return { problem: toProblem(error) };
      throw error;
    }
  };
  for (let start; (start = Atomics.add(cursor, 0, BATCH_SIZE)) < targets.length;) {
    yield { start, outcomes: targets.slice(start, start + BATCH_SIZE).map(attempt) };
  }
}

/** What a worker thread does. */
export async function serve(): Promise<void> {
  const assignment = workerData as Assignment;
  await tuneForManyRecipes();
  for await (const batch of work(await openWorkspace(assignment.options), assignment)) parentPort!.postMessage(batch);
}

/** In the bundle, `import.meta.url` is the launcher. */
function startWorkers(count: number, assignment: Assignment): Worker[] {
  // Node 20's size. Later versions take more for each thread, and gain nothing by it.
  const options = { workerData: assignment, resourceLimits: { maxYoungGenerationSizeMb: 48 } };
  return Array.from({ length: count }, () => new Worker(new URL(import.meta.url), options));
}

/** Gives the results in the order of the targets, each as soon as those before it are in. */
export async function* runJob<Name extends JobName>(
  job: Name,
  settings: SettingsOf<Name>,
  { workspace, options, targets }: Selection,
  { threads = availableParallelism(), reporter }: { threads: number | undefined; reporter: Reporter },
): AsyncGenerator<ResultOf<Name>> {
  const assignment = { job, settings, options, targets, cursor: new Int32Array(new SharedArrayBuffer(4)) };
  const workers = startWorkers(Math.min(threads, Math.ceil(targets.length / TARGETS_PER_THREAD)) - 1, assignment);
  if (workers.length === 0 && targets.length >= TARGETS_WORTH_TUNING) await tuneForManyRecipes();
  const arrived = new Map<number, Batch>();
  let failure: Error | undefined;
  let wake = (): void => {};
  for (const worker of workers) {
    worker.on("message", (batch: Batch) => (arrived.set(batch.start, batch), wake()));
    worker.on("error", (error) => ((failure = error), wake()));
  }
  try {
    const own = work(workspace, assignment);
    for (let next = 0; next < targets.length;) {
      if (failure) throw failure;
      const batch = arrived.get(next);
      if (batch) {
        arrived.delete(next);
        next += BATCH_SIZE;
        for (const outcome of batch.outcomes) {
          if ("problem" in outcome) reporter.report([outcome.problem]);
          else yield outcome.result as ResultOf<Name>;
        }
        continue;
      }
      const step = await own.next();
      if (step.done) await new Promise<void>((resolve) => (wake = resolve));
      else arrived.set(step.value.start, step.value);
      if (workers.length > 0) await nextTurn();
    }
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
