import { distance } from "fastest-levenshtein";

/** The name that `mistyped` most likely stands for, if any is near enough to suggest. */
export function nearest(mistyped: string, names: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.max(2, Math.floor(mistyped.length / 3)) + 1;
  for (const name of names) {
    const edits = distance(mistyped, name);
    if (edits < least && edits < mistyped.length) [best, least] = [name, edits];
  }
  return best;
}
