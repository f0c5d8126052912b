// Thousands of recipes run the same function, and most tell it the same things. Given the same answers, a function
// that touches nothing else makes the same calls, so those can be repeated without running any of its Python.
import { thread } from "../core/frame.js";
import { sharing } from "../core/shared.js";
import type { PyObject, Value } from "../core/values.js";
import { copyOf, isSame } from "./data.js";
import { Recorder, SUBJECT, type Call } from "./recorder.js";

/** A failed replay and a new recording cost about this many times what a successful replay saves. */
const MISS_COST = 3;
const FIRST_CREDIT = 4 * MISS_COST;
const MAX_CREDIT = 32 * MISS_COST;
const MAX_RECORDINGS = 128;
const MAX_REST = 512;

/** What a function works on. */
export interface Subject extends PyObject {
  /** Runs `action`, and undoes all its changes unless it returns true. */
  attempt(action: () => boolean): boolean;
}

/** Recordings that start alike share their first steps, so a replay makes each call once. */
class Step {
  /** The call that came next. Undefined where the function ended. */
  next: Call | undefined = undefined;
  /** One for each result that the next call has had. */
  readonly branches: Step[] = [];

  constructor(readonly result?: unknown) {}

  branch(result: unknown): Step | undefined {
    for (const step of this.branches) if (isSame(step.result, result)) return step;
    return undefined;
  }

  grow(result: unknown): Step {
    return this.branch(result) ?? this.branches[this.branches.push(new Step(result)) - 1]!;
  }
}

function repeat({ body, args, frame }: Call, subject: PyObject): unknown {
  const given = args.slice();
  for (let i = 0; i < given.length; i++) {
    if (given[i] === SUBJECT) given[i] = subject;
    else if (typeof given[i] === "object") given[i] = copyOf(given[i], true);
  }
  thread.frame = frame;
  return body(...(given as never[]));
}

/** The recordings of one function. */
export class Recall {
  private start = new Step();
  private version = -1;
  private recordings = 0;
  private credit = FIRST_CREDIT;
  /** How many runs to leave alone. Many functions run only once or twice. */
  private rest = 2;
  private nextRest = 16;

  /** `action` calls the function, outside any other, on the subject and on `inputs`, which are plain data. */
  run(subject: Subject, inputs: Value, action: () => void): void {
    if (this.rest > 0 || subject.attributes !== undefined) {
      this.rest--;
      return action();
    }
    if (this.version !== sharing.version || this.recordings >= MAX_RECORDINGS) this.forget();
    const first = this.start.branch(inputs);
    if (first && subject.attempt(() => this.replay(first, subject))) {
      this.credit = Math.min(this.credit + 1, MAX_CREDIT);
      this.nextRest = 16;
    } else {
      this.countMiss();
      this.record(subject, inputs, action);
    }
  }

  private replay(first: Step, subject: PyObject): boolean {
    const outer = thread.frame;
    try {
      let step: Step | undefined = first;
      while (step?.next) step = step.branch(repeat(step.next, subject));
      return step !== undefined && this.version === sharing.version;
    } catch {
      // The real run meets the same fault, and can say where.
      return false;
    } finally {
      thread.frame = outer;
    }
  }

  private record(subject: PyObject, inputs: Value, action: () => void): void {
    const recorder = new Recorder(subject);
    const kept = recorder.keep(inputs);
    const calls = recorder.record(action);
    if (calls === undefined || this.version !== sharing.version) return;
    this.recordings++;
    let step = this.start.grow(kept);
    for (const call of calls) {
      step.next ??= call;
      // The same answers must lead to the same call. If they ever did not, no recording could be trusted.
      if (step.next.body !== call.body || !isSame(step.next.args, call.args)) return this.forget();
      step = step.grow(call.result);
    }
  }

  private countMiss(): void {
    if ((this.credit -= MISS_COST) > 0) return;
    this.credit = FIRST_CREDIT;
    this.rest = this.nextRest;
    this.nextRest = Math.min(2 * this.nextRest, MAX_REST);
  }

  private forget(): void {
    this.start = new Step();
    this.version = sharing.version;
    this.recordings = 0;
  }
}
