import { equals } from "./compare.js";
import { raise } from "./errors.js";
import { normalizeIndex, sliceBounds } from "./items.js";
import { PyIterator, toArray } from "./iteration.js";
import { PyObject, rangeType, Slice, type Value } from "./values.js";

export class Range extends PyObject {
  constructor(
    readonly start: number,
    readonly stop: number,
    readonly step: number,
  ) {
    super(rangeType);
    if (step === 0) raise("ValueError", "range() arg 3 must not be zero");
  }

  override length(): number {
    return Math.max(0, Math.ceil((this.stop - this.start) / this.step));
  }

  override iterate(): Iterable<Value> {
    const count = this.length();
    let index = 0;
    return new PyIterator(() => (index < count ? this.start + this.step * index++ : undefined)).iterate();
  }

  override getItem(key: Value): Value {
    if (!(key instanceof Slice)) return this.start + this.step * normalizeIndex(key, this.length(), "range object");
    const [start, stop, step] = sliceBounds(key, this.length());
    return new Range(this.start + start * this.step, this.start + stop * this.step, step * this.step);
  }

  override equals(other: Value): boolean {
    return other instanceof Range && equals(toArray(this), toArray(other));
  }

  override repr(): string {
    return `range(${this.start}, ${this.stop}${this.step === 1 ? "" : `, ${this.step}`})`;
  }
}
