/** `A:arm:linux`, as seen from `A`. */
export interface Alternative {
  readonly name: string;
  /** `A` */
  readonly base: string;
  /** `arm:linux` */
  readonly suffix: string;
  readonly conditions: readonly string[];
}

/**
 * A variable's alternatives, as the chain of changes that led to them. Some variables have thousands, and every recipe
 * adds a few but seldom reads them, so a change copies nothing and the list is made on demand.
 */
export class Alternatives {
  private made: readonly Alternative[] | undefined = undefined;

  constructor(
    private readonly previous: Alternatives | undefined,
    private readonly latest: Alternative,
    /** Whether `latest` was added, or else removed. */
    private readonly added: boolean,
  ) {}

  get list(): readonly Alternative[] {
    return (this.made ??= Alternatives.replay(this));
  }

  get isEmpty(): boolean {
    return !this.added && this.list.length === 0;
  }

  /** Whether any that is or ever was among them passes the test. It makes no list. */
  static ever(last: Alternatives, test: { selects(alternative: Alternative): boolean }): boolean {
    let known: Alternatives | undefined = last;
    for (; known && !known.made; known = known.previous) if (known.added && test.selects(known.latest)) return true;
    for (const alternative of known?.made ?? []) if (test.selects(alternative)) return true;
    return false;
  }

  private static replay(last: Alternatives): Alternative[] {
    const changes: Alternatives[] = [];
    let known: Alternatives | undefined = last;
    for (; known && !known.made; known = known.previous) changes.push(known);
    const byName = new Map(known?.made?.map((alternative) => [alternative.name, alternative]));
    for (const { latest, added } of changes.reverse()) {
      if (added) byName.set(latest.name, latest);
      else byName.delete(latest.name);
    }
    return [...byName.values()];
  }
}
