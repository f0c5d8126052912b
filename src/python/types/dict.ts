import { Dict } from "../core/dict.js";
import { DictView, updateDict } from "../core/dict-view.js";
import { raise } from "../core/errors.js";
import { isPython2 } from "../core/frame.js";
import { iteratorOf, toArray } from "../core/iteration.js";
import { dictType, tuple, type Value } from "../core/values.js";
import { implement } from "./implement.js";

function update(dict: Dict, sources: Value[], keywords: Dict): void {
  if (sources.length > 1) raise("TypeError", `dict expected at most 1 argument, got ${sources.length}`);
  for (const source of [...sources, keywords]) updateDict(dict, source);
}

function view(dict: Dict, part: DictView["part"]): Value {
  return isPython2() ? toArray(new DictView(dict, part)) : new DictView(dict, part);
}

implement<Dict>(dictType, {
  create: [
    "*args, **kwargs",
    (sources: Value[], keywords: Dict) => {
      const dict = new Dict();
      update(dict, sources, keywords);
      return dict;
    },
  ],
  derivable: "filled",
  protocols: ["sized", "indexed", "mutable"],
  operators: ["|"],
  methods: () => ({
    "__init__(*args, **kwargs)": update,
    "update(*args, **kwargs)": update,
    "get(key, default?)": (dict, key, fallback) => {
      const value = dict.get(key);
      return value !== undefined ? value : fallback;
    },
    "keys()": (dict) => view(dict, "keys"),
    "values()": (dict) => view(dict, "values"),
    "items()": (dict) => view(dict, "items"),
    "setdefault(key, default?)": (dict, key, fallback = null) => {
      if (!dict.contains(key)) dict.set(key, fallback);
      return dict.get(key);
    },
    "pop(key, default?)": (dict, key, fallback?: Value) => {
      const value = dict.length() > 0 ? dict.get(key) : undefined;
      if (value === undefined) return fallback !== undefined ? fallback : raise("KeyError", key);
      dict.delete(key);
      return value;
    },
    "popitem()": (dict) => {
      const [key, value] = dict.entries().at(-1) ?? raise("KeyError", "popitem(): dictionary is empty");
      dict.delete(key);
      return tuple(key, value);
    },
    "clear()": (dict) => dict.clear(),
    "copy()": (dict) => dict.copy(),
    "has_key(key)": (dict, key) => dict.contains(key),
    "iterkeys()": (dict) => iteratorOf(dict),
    "itervalues()": (dict) => iteratorOf(new DictView(dict, "values")),
    "iteritems()": (dict) => iteratorOf(new DictView(dict, "items")),
  }),
  statics: () => ({
    "fromkeys(iterable, value?)": (keys, value = null) => Dict.from(toArray(keys).map((key) => [key, value])),
    __hash__: null,
  }),
  lacks: "__reversed__ viewkeys viewvalues viewitems",
});
