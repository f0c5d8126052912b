import { BbfetchError } from "../../common/error.js";
import { exists } from "../system/disk.js";
import { type Candidate, candidatesOf, noSource } from "./candidates.js";
import { visitDependencies } from "./dependencies.js";
import { missingFile } from "./download-file.js";
import { remoteStep } from "./step.js";
import { explained, type Outcome, type Task } from "./task.js";

const MIRRORED = "a mirror has it, so fetching still works; if upstream has moved, correct the URL";

async function probe(task: Task, { origin, rules }: Candidate): Promise<void> {
  if (origin.kind === "local") {
    if (!exists(origin.localpath)) throw missingFile(origin);
    return;
  }
  await remoteStep(task, { origin, rules }, async (context) => {
    if (!origin.scheme.check) throw new BbfetchError("unchecked", `${origin.type}:// has no way to ask`);
    await origin.scheme.check(origin, context);
  });
}

/** Asks upstream and every mirror. Only upstream decides the status, so that a mirror cannot hide its loss. */
export async function check(task: Task, seen = new Set<string>()): Promise<Outcome> {
  const { source, operation } = task;
  const { resources, signal } = operation;
  if (source.kind === "local" && !source.searched) {
    return { status: "local", ...(await visitDependencies(task, seen, check)) };
  }
  await resources.admit(source.host, signal, async () => {
    for (const candidate of candidatesOf(task)) {
      task.emit({ type: "attempt", from: candidate.place });
      const failure = await probe(task, candidate).then(() => undefined, explained);
      signal.throwIfAborted();
      task.record(candidate.place, failure);
    }
  });
  const problem = task.attempts.find(({ place }) => place === "upstream")?.problem;
  if (problem && problem.code !== "unchecked") {
    const isMirrored = task.attempts.some((attempt) => !attempt.problem);
    const hint = isMirrored && /mirror/i.test(problem.hint ?? "") ? MIRRORED : undefined;
    throw noSource(task, "find", hint);
  }
  return { status: problem ? "unchecked" : "available" };
}
