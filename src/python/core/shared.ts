// All state that outlives a call is reached through a `SharedNames`. That lets a look-up be cached until any of them
// changes, and tells whether a call depended on anything that could change unseen. See `recall/`.
import type { Value } from "./values.js";

export type Body = (...args: never[]) => unknown;

export interface Watcher {
  /** A shared value was looked up. */
  saw(value: Value): void;
  /** Something was done, or relied on, that cannot be followed. */
  spoil(): void;
  /** Makes a call whose effect and result are the embedder's. */
  call(body: Body, ...args: unknown[]): unknown;
}

export const sharing: { version: number; watcher: Watcher | undefined } = { version: 0, watcher: undefined };

/** Outdates every cached look-up and every recording. */
export function sharedStateChanged(): void {
  sharing.version++;
}

/** To be called when Python does something, or relies on something, that no `observed` call would tell. */
export function unobserved(): void {
  sharing.watcher?.spoil();
}

/** The variables of a module, the members of a class, or the attributes of a function. */
export class SharedNames extends Map<string, Value> {
  /** For names that no code has seen yet, so that nothing is outdated. */
  static of(entries: Iterable<readonly [string, Value]>): SharedNames {
    const names = new SharedNames();
    for (const [name, value] of entries) Map.prototype.set.call(names, name, value);
    return names;
  }

  override get(name: string): Value | undefined {
    const value = super.get(name);
    if (value !== undefined) sharing.watcher?.saw(value);
    return value;
  }

  override set(name: string, value: Value): this {
    if (super.get(name) !== value) this.willChange();
    return super.set(name, value);
  }

  override delete(name: string): boolean {
    this.willChange();
    return super.delete(name);
  }

  override clear(): void {
    this.willChange();
    super.clear();
  }

  override values(): MapIterator<Value> {
    unobserved();
    return super.values();
  }

  override entries(): MapIterator<[string, Value]> {
    unobserved();
    return super.entries();
  }

  override [Symbol.iterator](): MapIterator<[string, Value]> {
    return this.entries();
  }

  private willChange(): void {
    sharedStateChanged();
    taking.snapshot?.note(this);
  }
}

const taking: { snapshot: Snapshot | undefined } = { snapshot: undefined };

/** What names held before they were changed. */
export class Snapshot {
  private held: Map<SharedNames, [string, Value][]> | undefined = undefined;

  /** Notes the changes that `action` makes. */
  during<T>(action: () => T): T {
    taking.snapshot = this;
    try {
      return action();
    } finally {
      taking.snapshot = undefined;
    }
  }

  note(names: SharedNames): void {
    if (!this.held?.has(names)) (this.held ??= new Map()).set(names, [...names]);
  }

  /** Takes the changes back, or if it has done so, makes them again. */
  swap(): void {
    for (const [names, entries] of this.held ?? []) {
      this.held!.set(names, [...names]);
      names.clear();
      for (const [name, value] of entries) names.set(name, value);
    }
  }
}
