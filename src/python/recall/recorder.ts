import { isConstant } from "../core/constant.js";
import { Frame, thread } from "../core/frame.js";
import type { FunctionTable, MethodTable } from "../core/native.js";
import { sharing, type Watcher } from "../core/shared.js";
import type { PyObject, Value } from "../core/values.js";
import { copyOf, isPlain, isSame, isScalar, itemsOf, sizeOf } from "./data.js";

/** In bytes, roughly. */
const MAX_SIZE = 1 << 20;
const CALL_SIZE = 400;

type Body = (...args: never[]) => unknown;

/** Among a call's arguments, the object that the function was run on. */
export const SUBJECT = Symbol("subject");

/** One call that a function made to the embedder. */
export interface Call {
  readonly body: Body;
  readonly args: readonly unknown[];
  /** Says where it was made, and holds no variables. */
  readonly frame: Frame | undefined;
  readonly result: unknown;
}

/** Marks a function whose effects and results are the embedder's. A recording holds its calls, and replay repeats them. */
export function observed<Args extends unknown[], Result>(body: (...args: Args) => Result): (...args: Args) => Result {
  return (...args) => (sharing.watcher ? (sharing.watcher.call(body, ...args) as Result) : body(...args));
}

/** Makes each function of a table `observed`. */
export function observedTable<Table extends FunctionTable | MethodTable<never>>(table: Table): Table {
  const entries = Object.entries(table as Record<string, Body | Value>);
  return Object.fromEntries(
    entries.map(([key, body]) => [key, typeof body === "function" ? observed(body) : body]),
  ) as Table;
}

/** For the embedder to call when Python depends on it, or changes it, other than through an `observed` function. */
export function unobserved(): void {
  sharing.watcher?.spoil();
}

/** What lies deeper in a result may be the embedder's own, and a change to that would go unseen. */
function isComparable(result: unknown): boolean {
  if (isScalar(result) || result instanceof Uint8Array) return true;
  return itemsOf(result)?.every(isScalar) ?? isConstant(result as Value);
}

function placeOf({ scope, globals, at }: Frame): Frame {
  const place = new Frame(scope, [], globals, undefined);
  place.at = at;
  return place;
}

/** Watches one run of a function. */
export class Recorder implements Watcher {
  private readonly calls: Call[] = [];
  private size = 0;
  private spoiled = false;
  /** What others hold too, each with its copy. */
  private readonly handed: [live: unknown, kept: unknown][] = [];
  private readonly met = new Set<unknown>();

  constructor(private readonly subject: PyObject) {}

  /** Undefined if the run did anything that its calls do not tell. */
  record(action: () => void): Call[] | undefined {
    const { version } = sharing;
    if (!this.spoiled) sharing.watcher = this;
    try {
      action();
    } finally {
      sharing.watcher = undefined;
    }
    const isWhole = !this.spoiled && version === sharing.version;
    return isWhole && this.handed.every(([live, kept]) => isSame(kept, live)) ? this.calls : undefined;
  }

  /** A copy of something that the function shares with the embedder, and so must not change. */
  keep(value: unknown): unknown {
    if (value === this.subject) return SUBJECT;
    if (isScalar(value)) return value;
    if (!isPlain(value, this.met)) return this.spoil();
    const kept = copyOf(value);
    this.handed.push([value, kept]);
    return kept;
  }

  saw(value: Value): void {
    if (!isConstant(value)) this.spoil();
  }

  spoil(): void {
    this.spoiled = true;
    sharing.watcher = undefined;
  }

  /** What `body` does is not watched, Python included, as a replay does it all again. If it throws, the run is spoiled. */
  call(body: Body, ...args: unknown[]): unknown {
    const kept = args.map((argument) => this.keep(argument));
    const wasSound = !this.spoiled;
    this.spoil();
    const result = body(...(args as never[]));
    if (wasSound && isComparable(result) && (this.size += CALL_SIZE + sizeOf(kept) + sizeOf(result)) < MAX_SIZE) {
      this.calls.push({ body, args: kept, frame: thread.frame && placeOf(thread.frame), result: copyOf(result) });
      this.spoiled = false;
      sharing.watcher = this;
    }
    return result;
  }
}
