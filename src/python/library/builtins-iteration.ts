import { call, callSpecial } from "../core/call.js";
import { equals, ordered, truthy } from "../core/compare.js";
import { PySet } from "../core/dict.js";
import { raise } from "../core/errors.js";
import { unsupported } from "../core/halt.js";
import { asIterator, iterate, iteratorOf, PyIterator, toArray } from "../core/iteration.js";
import { spend, spendBulk } from "../core/limits.js";
import type { FunctionTable } from "../core/native.js";
import { asInteger } from "../core/numbers.js";
import { add } from "../core/operators.js";
import { Tuple, tuple, typeName, type Value } from "../core/values.js";
import { stopUnless } from "../types/callables.js";
import { sorted } from "../types/sequences.js";

/** The items, each paid for with a step. */
function metered(items: Value): Iterable<Value> {
  return iteratorOf(items).iterate();
}

function extreme(name: "min" | "max", args: Value[], key: Value = null, fallback?: Value): Value {
  if (args.length === 0) raise("TypeError", `${name} expected at least 1 argument, got 0`);
  let best: { item: Value; rank: Value } | undefined;
  for (const item of metered(args.length === 1 ? args[0]! : args)) {
    const rank = key === null ? item : call(key, [item]);
    if (best === undefined || ordered(name === "min" ? "<" : ">", rank, best.rank)) best = { item, rank };
  }
  if (best !== undefined) return best.item;
  return fallback !== undefined ? fallback : raise("ValueError", `${name}() arg is an empty sequence`);
}

/** One item from each source in turn, until any of them ends. */
function zipped(sources: Value[], combine: (row: Value[]) => Value, strict = false): PyIterator {
  const iterators = sources.map(iteratorOf);
  return new PyIterator(() => {
    const row: Value[] = [];
    spendBulk(iterators.length);
    for (const iterator of iterators) {
      const item = iterator.advance();
      if (item === undefined) break;
      row.push(item);
    }
    if (row.length === iterators.length && row.length > 0) return combine(row);
    if (strict && (row.length > 0 || iterators.some((iterator) => iterator.advance() !== undefined))) {
      raise("ValueError", "zip() arguments have different lengths");
    }
    return undefined;
  });
}

function filter(test: Value, items: Value): PyIterator {
  const source = iteratorOf(items);
  return new PyIterator(() => {
    for (const item of source.iterate()) if (truthy(test === null ? item : call(test, [item]))) return item;
    return undefined;
  });
}

function someIs(items: Value, truth: boolean): boolean {
  for (const item of metered(items)) if (truthy(item) === truth) return true;
  return false;
}

export function reduce(combine: Value, items: Value, initial?: Value): Value {
  let result = initial;
  for (const item of metered(items)) result = result === undefined ? item : call(combine, [result, item]);
  return result !== undefined ? result : raise("TypeError", "reduce() of empty iterable with no initial value");
}

export function iterationBuiltins(python2: boolean): FunctionTable {
  const result = (iterator: PyIterator): Value => (python2 ? toArray(iterator) : iterator);
  return {
    "iter(object, sentinel?)": (source, sentinel?: Value) => {
      if (sentinel === undefined) return callSpecial(source, "__iter__") ?? iteratorOf(source);
      return new PyIterator(() => {
        const item = call(source, []);
        return equals(item, sentinel) ? undefined : item;
      });
    },
    "next(iterator, default?)": (value, fallback?: Value) => {
      const iterator = asIterator(value);
      const item = iterator.advance();
      return stopUnless(item !== undefined ? item : fallback, iterator);
    },
    "enumerate(iterable, start?)": (items, start = 0) => {
      let index: Value = add(asInteger(start), -1);
      return zipped([items], ([item]) => tuple((index = add(index, 1)), item!));
    },
    "zip(*iterables, strict?)": (sources: Value[], strict: Value = false) =>
      result(zipped(sources, (row) => new Tuple(row), truthy(strict))),
    "map(function, *iterables)": (convert: Value, sources: Value[]) => {
      if (python2 && sources.length > 1) unsupported("Python 2's map over several sequences");
      return result(zipped(sources, (row) => call(convert, row)));
    },
    "filter(function, iterable)": (test, items) => {
      const kept = result(filter(test, items));
      if (python2 && typeof items === "string") return (kept as string[]).join("");
      return python2 && items instanceof Tuple ? new Tuple(kept as Value[]) : kept;
    },
    "reversed(sequence)": (items) => {
      if (items instanceof PySet || items instanceof PyIterator || typeof items === "number" || items === null) {
        raise("TypeError", `'${typeName(items)}' object is not reversible`);
      }
      return callSpecial(items, "__reversed__") ?? PyIterator.over(toArray(items).reverse());
    },
    "sorted(iterable, cmp?, key?, reverse?)": (items, compare, key, reverse) =>
      sorted(toArray(items), key, reverse, compare),
    "any(iterable)": (items) => someIs(items, true),
    "all(iterable)": (items) => !someIs(items, false),
    "min(*args, key?, default?)": (args: Value[], key?: Value, fallback?: Value) => extreme("min", args, key, fallback),
    "max(*args, key?, default?)": (args: Value[], key?: Value, fallback?: Value) => extreme("max", args, key, fallback),
    "sum(iterable, start?)": (items, start = 0) => {
      if (typeof start === "string") raise("TypeError", "sum() can't sum strings [use ''.join(seq) instead]");
      let total: Value = start;
      for (const item of iterate(items)) {
        spend(1);
        total = add(total, item);
      }
      return total;
    },
    ...(python2 ? { "reduce(function, iterable, initial?)": reduce } : {}),
  };
}
