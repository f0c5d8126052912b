import type { Alternative, Alternatives } from "./alternatives.js";
import { Cell } from "./cell.js";
import { Overrides } from "./overrides.js";

const MAX_ROUNDS = 6;

/** What a value that was being worked out asked of the overrides, and was told. */
interface Question {
  readonly cell: Cell;
  readonly version: number;
  /** Whether other overrides would give the same answer. */
  readonly holds: (overrides: Overrides) => boolean;
}

/**
 * The overrides of one store. They change several times while a recipe is read, and few values care, so a change
 * forgets only the values that would now be told something else.
 */
export class ActiveOverrides {
  /** Cached while the overrides are up to date. */
  readonly cell = new Cell("OVERRIDES", undefined);
  private value = Overrides.NONE;
  private questions: Question[] = [];
  private settling = false;

  constructor(
    /** Expands `OVERRIDES` on behalf of `cell`. */
    private readonly read: () => string,
    private readonly unstable: () => Error,
  ) {}

  /** For a reader that any change concerns. */
  whole(asker: Cell | undefined): Overrides {
    const answer = this.settled();
    if (asker) this.note(asker, ({ text }) => text === answer.text);
    return answer;
  }

  allows(conditions: readonly string[], asker: Cell | undefined): boolean {
    const answer = this.settled().allows(conditions);
    if (asker) this.note(asker, (overrides) => overrides.allows(conditions) === answer);
    return answer;
  }

  choose(alternatives: Alternatives, asker: Cell | undefined): Alternative | undefined {
    const answer = this.settled().choose(alternatives);
    if (asker) this.note(asker, (overrides) => overrides.choose(alternatives) === answer);
    return answer;
  }

  /** To be called before trusting a cached value that is `conditional`. */
  settled(): Overrides {
    if (!this.cell.cached && !this.settling) this.settle();
    return this.value;
  }

  private note(cell: Cell, holds: Question["holds"]): void {
    cell.conditional = true;
    this.questions.push({ cell, version: cell.version, holds });
  }

  /** `OVERRIDES` may itself depend on overrides, so it is read with none, then with what that gave, and so on. */
  private settle(): void {
    this.settling = true;
    try {
      this.adopt(Overrides.NONE);
      for (let round = 0; round < MAX_ROUNDS; round++) {
        const text = this.read();
        if (text === this.value.text) return void (this.cell.cached = true);
        this.adopt(new Overrides(text));
      }
      throw this.unstable();
    } finally {
      this.settling = false;
    }
  }

  private adopt(overrides: Overrides): void {
    this.value = overrides;
    this.questions = this.questions.filter(({ cell, version, holds }) => {
      if (cell.version === version && !holds(overrides)) cell.invalidate();
      return cell.version === version;
    });
  }
}
