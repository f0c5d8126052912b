const WORD = /\S+/g;

/** The whitespace-separated words of a value; none if it is unset. */
export function words(text: string | undefined): string[] {
  return text?.match(WORD) ?? [];
}
