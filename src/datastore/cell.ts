import type { Value, Variable } from "./variable.js";

/** One name's place in one store: its variable, its cached expansion, and the expansions that were made from it. */
export class Cell {
  cached = false;
  value: Value = undefined;
  /** Counts invalidations, so that a value which was outdated while it was being worked out is not kept. */
  version = 0;
  private dependents: Cell[] | undefined = undefined;

  constructor(
    readonly name: string,
    public variable: Variable | undefined,
  ) {}

  addDependent(reader: Cell | undefined): void {
    if (reader === undefined) return;
    if (this.dependents === undefined) this.dependents = [reader];
    else if (this.dependents[this.dependents.length - 1] !== reader) this.dependents.push(reader);
  }

  /** Forgets this value and all that were made from it, and no others. */
  invalidate(): void {
    this.cached = false;
    this.version++;
    const pending = this.dependents;
    if (pending === undefined) return;
    this.dependents = undefined;
    for (let cell = pending.pop(); cell; cell = pending.pop()) {
      cell.cached = false;
      cell.version++;
      if (cell.dependents) for (const dependent of cell.dependents) pending.push(dependent);
      cell.dependents = undefined;
    }
  }
}
