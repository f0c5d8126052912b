import { intern } from "./intern.js";

/** Remembers what `compute` gives for each text. It starts afresh at `capacity`, so that memory stays bounded. */
export function memoize<T>(capacity: number, compute: (text: string) => T): (text: string) => T {
  const results = new Map<string, T>();
  return (text) => {
    let result = results.get(text);
    if (result === undefined) {
      if (results.size >= capacity) results.clear();
      const shared = intern(text);
      results.set(shared, (result = compute(shared)));
    }
    return result;
  };
}
