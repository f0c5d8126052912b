// Dependency lists, such as `zlib (>= 1.2) bash`.
import { words } from "../common/words.js";

export function dependencyNames(list: string): string[] {
  return words(list.includes("(") ? list.replace(/(?<!\S)\(.*?(?:\)(?!\S)|$)/gs, " ") : list);
}

/** Each name with its constraints, as `>= 1.2`. Undefined if a constraint has no operator. */
export function dependencyConstraints(list: string): Map<string, string[]> | undefined {
  const constraints = new Map<string, string[]>();
  let current: string[] = [];
  for (const [item] of list.replaceAll(",", "").matchAll(/\(.*?(?:\)(?!\S)|$)|\S+/gs)) {
    if (!item.startsWith("(")) {
      constraints.set(item, (current = constraints.get(item) ?? []));
      continue;
    }
    const [, operator, version] = /^\(\s*(<=|=<|<<|==|!=|>=|=>|>>|[<>=])\s*(.*?)\s*\)?$/s.exec(item) ?? [];
    if (operator === undefined) return undefined;
    if (version) current.push(`${operator} ${version}`);
  }
  return constraints;
}
