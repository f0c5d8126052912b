/** Where something damaged is kept, as it may hold the last copy of a revision. */
export function asideOf(path: string): string {
  return `${path}.damaged`;
}
