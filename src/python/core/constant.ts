import { PySet } from "./dict.js";
import { PyFunction } from "./function.js";
import { Module } from "./namespace.js";
import { NativeFunction } from "./native.js";
import { SharedNames } from "./shared.js";
import {
  Bytes,
  Float,
  frozensetType,
  MethodWrapper,
  Property,
  PyClass,
  PyObject,
  Tuple,
  type Value,
} from "./values.js";

/** Tuples can nest so that looking through them would never end. */
const MAX_PARTS = 256;

/** A closure can hold state of its own, and so can the globals that `exec` was given. */
function seesOnlySharedNames({ globals, enclosing }: PyFunction): boolean {
  for (let frame = enclosing; frame; frame = frame.parent) {
    if (frame.scope.kind !== "module" && frame.scope.kind !== "class") return false;
  }
  return globals.names instanceof SharedNames;
}

/** What else a value leads to. Undefined if it can itself change. */
function partsOf(value: Value): Iterable<Value> | undefined {
  if (!(value instanceof PyObject)) return Array.isArray(value) ? undefined : [];
  if (value instanceof NativeFunction || value instanceof Module || value instanceof PyClass) return [];
  if (value instanceof PyFunction) {
    return seesOnlySharedNames(value) ? value.defaults.filter((one) => typeof one === "object") : undefined;
  }
  if (value instanceof Tuple) return value.items;
  if (value instanceof PySet) return value.cls === frozensetType ? value.members.values() : undefined;
  if (value instanceof MethodWrapper) return [value.callable];
  if (value instanceof Property) return [value.getter, value.setter, value.deleter];
  return value instanceof Float || value instanceof Bytes || value.cls.stateless ? [] : undefined;
}

/** Whether a value is known to change only through a `SharedNames`, if at all. */
export function isConstant(value: Value): boolean {
  const values = [value];
  for (const next of values) {
    const parts = partsOf(next);
    if (parts === undefined) return false;
    for (const part of parts) if (values.push(part) > MAX_PARTS) return false;
  }
  return true;
}
