import { Alternatives, type Alternative } from "./alternatives.js";

/** The value of `OVERRIDES`, lowest priority first. */
export class Overrides {
  static readonly NONE = new Overrides("");
  readonly list: readonly string[];
  private readonly active: ReadonlySet<string>;

  constructor(readonly text: string) {
    this.list = text.split(":");
    this.active = new Set(this.list);
  }

  allows(conditions: readonly string[]): boolean {
    for (const condition of conditions) if (!this.active.has(condition)) return false;
    return true;
  }

  /** With underscores, a suffix such as `x86_64` may be one override rather than two. */
  selects({ suffix, conditions }: Alternative): boolean {
    return this.active.has(suffix) || (conditions.length > 1 && this.allows(conditions));
  }

  /** The alternative that replaces a variable's own value, if any. */
  choose(alternatives: Alternatives): Alternative | undefined {
    if (!Alternatives.ever(alternatives, this)) return undefined;
    let best: Alternative | undefined;
    for (const candidate of alternatives.list) {
      if (this.selects(candidate) && (!best || this.outranks(candidate, best))) best = candidate;
    }
    return best;
  }

  private outranks(challenger: Alternative, holder: Alternative): boolean {
    const ours = this.rank(challenger);
    const theirs = this.rank(holder);
    const differing = ours.findIndex((step, index) => step !== theirs[index]);
    return differing >= 0 && ours[differing]! > (theirs[differing] ?? -1);
  }

  /**
   * Picture the list read round and round, and a name's conditions ticked off from right to left as they go by. The
   * name that is completed last wins. This gives the moment of each tick, latest first.
   */
  private rank({ suffix, conditions }: Alternative): number[] {
    const { list } = this;
    const moments: number[] = [];
    let moment = -1;
    for (const condition of this.active.has(suffix) ? [suffix] : conditions.toReversed()) {
      do moment++;
      while (list[moment % list.length] !== condition);
      moments.unshift(moment);
    }
    return moments;
  }
}
