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

/** A closure or a mutable default can hold state of its own. */
function isSelfContained({ globals, defaults, enclosing }: PyFunction): boolean {
  for (let frame = enclosing; frame; frame = frame.parent) {
    if (frame.scope.kind !== "module" && frame.scope.kind !== "class") return false;
  }
  return globals.names instanceof SharedNames && defaults.every((one) => typeof one !== "object" || isConstant(one));
}

/** Whether a value can change only through a `SharedNames`, if at all. */
export function isConstant(value: Value): boolean {
  if (!(value instanceof PyObject)) return !Array.isArray(value);
  if (value instanceof NativeFunction || value instanceof Module || value instanceof PyClass) return true;
  if (value instanceof PyFunction) return isSelfContained(value);
  if (value instanceof Tuple) return value.items.every(isConstant);
  if (value instanceof PySet) return value.cls === frozensetType && [...value.members.values()].every(isConstant);
  if (value instanceof MethodWrapper) return isConstant(value.callable);
  if (value instanceof Property) return [value.getter, value.setter, value.deleter].every(isConstant);
  return value instanceof Float || value instanceof Bytes || value.cls.stateless;
}
