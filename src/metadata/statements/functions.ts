// A function is stored as a variable whose flags say what it is.
import type { Store } from "../../datastore/store.js";
import type { Origin } from "../../datastore/variable.js";

/** Marks a function that EXPORT_FUNCTIONS made, which a later class may replace. */
const FORWARDS_FLAG = "export_func";

export interface FunctionTraits {
  readonly python: boolean;
  readonly fakeroot: boolean;
}

export function storeFunction(store: Store, name: string, text: string, traits: FunctionTraits, origin: Origin): void {
  store.put(name, text, origin);
  for (const trait of ["python", "fakeroot"] as const) {
    if (traits[trait]) store.setFlag(name, trait, "1");
    else if (store.variable(name)?.value !== undefined) store.deleteFlag(name, trait);
  }
  store.deleteFlag(name, FORWARDS_FLAG);
  store.setFlag(name, "func", 1);
  store.setFlag(name, "filename", origin.file);
  store.setFlag(name, "lineno", String(origin.line));
}

/** Makes `name` call the class's own `CLASS_name`, unless something other than a class has defined it. */
export function exportFunction(store: Store, className: string, name: string, origin: Origin): void {
  if (store.unexpanded(name) && !store.flag(name, FORWARDS_FLAG)) return;
  const target = `${className}_${name}`;
  const python = Boolean(store.flag(target, "python"));
  const call = python ? `bb.build.exec_func('${target}', d)` : target;
  storeFunction(store, name, `    ${call}\n`, { python, fakeroot: Boolean(store.flag(name, "fakeroot")) }, origin);
  store.setFlag(name, FORWARDS_FLAG, "1");
}
