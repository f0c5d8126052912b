import { isError, type PyError, raise } from "./errors.js";
import { enter, type Frame } from "./frame.js";
import { PyIterator } from "./iteration.js";
import type { Value } from "./values.js";

/** A generator's body: it yields values and is sent values. */
export type Coroutine<Result> = Generator<Value, Result, Value>;

export class GeneratorState {
  private running = false;
  private finished = false;
  /** The exception whose handler the body is suspended in. */
  private handling: PyError | undefined = undefined;

  constructor(
    readonly frame: Frame,
    private readonly body: Coroutine<unknown>,
  ) {}

  /** Sends a value or throws an error in. Undefined once the body has returned. */
  resume(sent: Value, error?: PyError): Value | undefined {
    if (this.running) raise("ValueError", "generator already executing");
    if (this.finished && error === undefined) return undefined;
    const { runtime } = this.frame;
    const outer = runtime.handling;
    runtime.handling = this.handling ?? outer;
    this.running = true;
    try {
      const step = enter(this.frame, () => (error === undefined ? this.body.next(sent) : this.body.throw(error)));
      this.finished = step.done === true;
      return step.done ? undefined : step.value;
    } catch (thrown) {
      this.finished = true;
      if (thrown !== error && isError(thrown, "StopIteration")) {
        if (this.frame.scope.source.python2) return undefined;
        raise("RuntimeError", "generator raised StopIteration");
      }
      throw thrown;
    } finally {
      this.running = false;
      this.handling = runtime.handling === outer ? undefined : runtime.handling;
      runtime.handling = outer;
    }
  }
}

export function makeGenerator(frame: Frame, body: Coroutine<unknown>): PyIterator {
  const state = new GeneratorState(frame, body);
  return new PyIterator(() => state.resume(null), state);
}
