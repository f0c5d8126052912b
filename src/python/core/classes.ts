import { findAttribute } from "./attributes.js";
import { call, callSpecial } from "./call.js";
import { truthy } from "./compare.js";
import { raise } from "./errors.js";
import { PyFunction } from "./function.js";
import { unsupported } from "./halt.js";
import { haltIfPartial } from "./namespace.js";
import { SharedNames } from "./shared.js";
import {
  classmethodType,
  isInstance,
  type Keywords,
  MethodWrapper,
  objectType,
  PyClass,
  staticmethodType,
  Super,
  Tuple,
  typeOf,
  typeType,
  type Value,
} from "./values.js";

const IMPLICIT_WRAPPERS = [
  ["__new__", staticmethodType],
  ["__init_subclass__", classmethodType],
  ["__class_getitem__", classmethodType],
] as const;

/** A class such as a `class` statement makes. Python code can change it, so make one for each interpreter. */
export function makeClass(
  name: string,
  bases: readonly PyClass[] = [],
  members: Iterable<readonly [string, Value]> = [],
  metaclass: PyClass = typeType,
  keywords?: Keywords,
): PyClass {
  for (const base of bases) {
    if (base.native && (base.lacks === true || (base.create && !base.members.has("__new__")))) {
      unsupported(`deriving a class from '${base.name}'`);
    }
  }
  const cls = new PyClass(name, bases.length > 0 ? bases : [objectType], metaclass);
  cls.native = false;
  cls.mro = [cls, ...linearize(cls.bases)];
  const own = completeMembers(cls, new Map(members));
  cls.load = () => SharedNames.of(own);
  for (const [key, member] of own) callSpecial(member, "__set_name__", cls, key);
  call(findAttribute(new Super(cls, cls), "__init_subclass__")!, [], keywords);
  return cls;
}

function completeMembers(cls: PyClass, members: Map<string, Value>): Map<string, Value> {
  if (members.has("__getattribute__")) unsupported("__getattribute__");
  for (const [name, wrapper] of IMPLICIT_WRAPPERS) {
    const member = members.get(name);
    if (member instanceof PyFunction) members.set(name, new MethodWrapper(wrapper, member));
  }
  if (!members.has("__doc__")) members.set("__doc__", null);
  // The library's classes that are written in Python declare what they leave out.
  const lacks = members.get("__lacks__");
  if (typeof lacks === "string") cls.lacks = lacks.split(/\s+/);
  return members;
}

/** The C3 order of the ancestors. */
function linearize(bases: readonly PyClass[]): PyClass[] {
  const order: PyClass[] = [];
  let lists = [...bases.map((base) => base.mro), bases];
  while (lists.length > 0) {
    const next = lists.map((list) => list[0]!).find((head) => lists.every((list) => !list.includes(head, 1)));
    if (next === undefined) raise("TypeError", "Cannot create a consistent method resolution order (MRO)");
    order.push(next);
    lists = lists.map((list) => (list[0] === next ? list.slice(1) : list)).filter((list) => list.length > 0);
  }
  return order;
}

export function asClass(value: Value, complaint: string): PyClass {
  if (value instanceof PyClass) return value;
  haltIfPartial("use as a class", value);
  raise("TypeError", complaint);
}

/** `isinstance`, with tuples of classes and `__instancecheck__`. */
export function matchesClass(value: Value, classes: Value): boolean {
  if (classes instanceof Tuple) return classes.items.some((cls) => matchesClass(value, cls));
  if (typeOf(value) === classes) return true;
  const verdict = callSpecial(classes, "__instancecheck__", value);
  if (verdict !== undefined) return truthy(verdict);
  return isInstance(value, asClass(classes, "isinstance() arg 2 must be a type, a tuple of types, or a union"));
}

export function isSubclass(cls: Value, classes: Value): boolean {
  if (classes instanceof Tuple) return classes.items.some((base) => isSubclass(cls, base));
  const verdict = callSpecial(classes, "__subclasscheck__", cls);
  if (verdict !== undefined) return truthy(verdict);
  const base = asClass(classes, "issubclass() arg 2 must be a class, a tuple of classes, or a union");
  return asClass(cls, "issubclass() arg 1 must be a class").inherits(base);
}
