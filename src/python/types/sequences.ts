import { call } from "../core/call.js";
import { equals, ordered, truthy } from "../core/compare.js";
import { raise } from "../core/errors.js";
import { isPython2 } from "../core/frame.js";
import { indexOf, sliceBounds } from "../core/items.js";
import { extend, toArray } from "../core/iteration.js";
import { reserveItems, spend, spendBulk } from "../core/limits.js";
import type { MethodTable } from "../core/native.js";
import { asIndex } from "../core/numbers.js";
import { Range } from "../core/range.js";
import { characters, repr } from "../core/text.js";
import { listType, rangeType, Slice, sliceType, Tuple, tupleType, type Value } from "../core/values.js";
import { implement } from "./implement.js";

/** A stable sort that asks only `<`, as Python's does. `compare` is Python 2's `cmp` argument. */
export function sorted(
  items: readonly Value[],
  key: Value = null,
  reverse: Value = false,
  compare: Value = null,
): Value[] {
  if (compare !== null && !isPython2()) raise("TypeError", "sort() takes no positional arguments");
  spend(items.length);
  if (
    key === null &&
    compare === null &&
    items.every((item) => typeof item === "string" && characters(item) === item)
  ) {
    return truthy(reverse) ? items.toSorted().reverse() : items.toSorted();
  }
  const pairs = items.map((item) => ({ item, key: key === null ? item : call(key, [item]) }));
  const less = (a: Value, b: Value): boolean =>
    compare === null ? ordered("<", a, b) : asIndex(call(compare, [a, b])) < 0;
  const descending = truthy(reverse);
  if (descending) pairs.reverse();
  pairs.sort((a, b) => (less(a.key, b.key) ? -1 : less(b.key, a.key) ? 1 : 0));
  if (descending) pairs.reverse();
  return pairs.map(({ item }) => item);
}

function searching<Self>(
  itemsOf: (self: Self) => readonly Value[],
  absent: (item: Value) => string,
): MethodTable<Self> {
  return {
    "count(item)": (self, item) => {
      spendBulk(itemsOf(self).length);
      return itemsOf(self).filter((held) => equals(held, item)).length;
    },
    "index(item, start?, stop?)": (self, item, start = null, stop = null) => {
      const items = itemsOf(self);
      const [from, to] = sliceBounds(new Slice(start, stop, null), items.length);
      const index = indexOf(items, item, from);
      return index >= 0 && index < to ? index : raise("ValueError", absent(item));
    },
  };
}

function refill(list: Value[], items: Value): void {
  const copy = toArray(items);
  list.length = 0;
  extend(list, copy);
}

implement<Value[]>(listType, {
  create: ["iterable?", (items = []) => toArray(items)],
  derivable: "filled",
  protocols: ["sized", "indexed", "mutable"],
  operators: ["+", "*"],
  methods: () => ({
    ...searching(
      (list: Value[]) => list,
      (item) => `${repr(item)} is not in list`,
    ),
    "__init__(iterable?)": (list, items = []) => refill(list, items),
    "append(item)": (list, item) => void list.push(item),
    "extend(iterable)": extend,
    "insert(index, item)": (list, index, item) => {
      spendBulk(list.length >> 2);
      list.splice(asIndex(index), 0, item);
    },
    "remove(item)": (list, item) => {
      const index = indexOf(list, item);
      if (index < 0) raise("ValueError", "list.remove(x): x not in list");
      list.splice(index, 1);
    },
    "pop(index?)": (list, position = -1) => {
      const index = asIndex(position);
      if (list.length === 0) raise("IndexError", "pop from empty list");
      if (index >= list.length || index < -list.length) raise("IndexError", "pop index out of range");
      if (index === -1) return list.pop();
      spendBulk(list.length >> 2);
      return list.splice(index, 1)[0];
    },
    "clear()": (list) => void (list.length = 0),
    "copy()": toArray,
    "reverse()": (list) => {
      reserveItems(list.length);
      list.reverse();
    },
    "sort(cmp?, key?, reverse?)": (list, compare, key, reverse) => refill(list, sorted(list, key, reverse, compare)),
  }),
  statics: () => ({ __hash__: null }),
  lacks: "__reversed__",
});

implement<Tuple>(tupleType, {
  create: ["iterable?", (items = []) => new Tuple(toArray(items))],
  derivable: "constructed",
  protocols: ["sized", "indexed"],
  operators: ["+", "*"],
  methods: () =>
    searching(
      (self: Tuple) => self.items,
      () => "tuple.index(x): x not in tuple",
    ),
});

const bounds = (): MethodTable<Range | Slice> => ({
  start: (self) => self.start,
  stop: (self) => self.stop,
  step: (self) => self.step,
});

implement(rangeType, {
  create: [
    "start, stop?, step?",
    (start, stop?: Value, step = 1) =>
      stop === undefined ? new Range(0, asIndex(start), 1) : new Range(asIndex(start), asIndex(stop), asIndex(step)),
  ],
  methods: bounds,
  lacks: "count index __iter__ __len__ __getitem__ __contains__ __reversed__",
});

implement(sliceType, {
  create: [
    "start, stop?, step?",
    (start, stop?: Value, step = null) =>
      stop === undefined ? new Slice(null, start, null) : new Slice(start, stop, step),
  ],
  methods: bounds,
  lacks: "indices",
});
