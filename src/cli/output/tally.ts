import type { SourceResult, SourceStatus } from "../../fetch/index.js";
import type { Verb } from "../commands/transfer.js";
import { count } from "./streams.js";

/** The counts that are shown even when they are zero. */
const ALWAYS: Record<Verb, readonly SourceStatus[]> = {
  run: ["cached", "fetched", "failed"],
  fetch: ["cached", "fetched", "failed"],
  check: ["available", "failed"],
  verify: ["intact", "failed"],
  clean: ["removed", "absent"],
};

/** Of two results for one source, the earlier in this list counts. */
const PRECEDENCE: readonly SourceStatus[] = ["failed", "fetched", "removed"];

/** Counts each distinct source once, however many recipes name it. */
export class Tally {
  private readonly statuses = new Map<string, SourceStatus>();
  private unreadable = 0;

  constructor(private readonly verb: Verb) {}

  get failed(): number {
    return this.countOf("failed");
  }

  add(results: readonly SourceResult[], recipeIsSound: boolean): void {
    if (!recipeIsSound) this.unreadable++;
    for (const { url, localpath, revisions, status } of results) {
      const key = `${localpath ?? url} ${revisions?.map(({ value }) => value).join() ?? ""}`;
      const earlier = this.statuses.get(key);
      this.statuses.set(key, PRECEDENCE.find((each) => each === status || each === earlier) ?? status);
    }
  }

  summary(): string {
    const shown = new Set([...ALWAYS[this.verb], ...this.statuses.values()]);
    const counts = [...shown].map((status) => `${this.countOf(status)} ${status}`).join(", ");
    const unreadable = this.unreadable > 0 ? `; ${count(this.unreadable, "recipe")} left alone because of errors` : "";
    return `${count(this.statuses.size, "source")}: ${counts}${unreadable}`;
  }

  private countOf(status: SourceStatus): number {
    return [...this.statuses.values()].filter((each) => each === status).length;
  }
}
