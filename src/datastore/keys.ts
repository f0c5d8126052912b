import { UnknownValueError } from "./errors.js";
import type { Store } from "./store.js";

/** Renames each variable whose name holds a reference, such as `FILES:${PN}`, to the name's expansion. */
export function expandKeys(store: Store): void {
  const renames = new Map<string, string>();
  const unknown: [string, UnknownValueError][] = [];
  for (const name of store.table.templateNames()) {
    const variable = store.table.get(name)!;
    if (!variable.exists && store.reader.replacement(variable) === undefined) continue;
    try {
      renames.set(name, store.expand(name));
    } catch (error) {
      if (!(error instanceof UnknownValueError)) throw error;
      unknown.push([name, error]);
    }
  }
  for (const name of [...renames.keys()].sort()) store.rename(name, renames.get(name)!);
  for (const [name, reason] of unknown) {
    store.doubt({ variable: [name.slice(0, name.indexOf("${")), ""], flag: undefined, reason });
  }
}
