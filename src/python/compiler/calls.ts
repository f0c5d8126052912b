import type { Keyword } from "py-ast";
import { findMember, getAttribute } from "../core/attributes.js";
import { call } from "../core/call.js";
import { raise } from "../core/errors.js";
import type { Frame } from "../core/frame.js";
import { spendBulk } from "../core/limits.js";
import { NativeFunction } from "../core/native.js";
import { asString } from "../core/text.js";
import { Instance, type Keywords, PyClass, PyObject, Super, typeOf, type Value } from "../core/values.js";
import { compileExpression, compileItems, type Evaluate, spreadMapping } from "./expressions.js";
import { compileLoad } from "./names.js";
import type { Scope } from "./scope.js";
import type { NodeOf } from "./tree.js";

export function compileCall(node: NodeOf<"Call">, scope: Scope): Evaluate {
  const { func } = node;
  if (node.keywords.length > 0 || node.args.some((argument) => argument.nodeType === "Starred")) {
    const callee = compileExpression(func, scope);
    const args = compileItems(node.args, scope);
    const keywords = compileKeywords(node.keywords, scope);
    return (frame) => call(callee(frame), args(frame), keywords(frame));
  }
  if (func.nodeType === "Name" && func.id === "super" && node.args.length === 0) return compileSuper(scope);
  const args = node.args.map((argument) => compileExpression(argument, scope));
  if (func.nodeType === "Attribute")
    return compileMethodCall(compileExpression(func.value, scope), scope.mangle(func.attr), args);
  const callee = compileExpression(func, scope);
  return (frame) => callWith(callee(frame), args, frame);
}

function callWith(callee: Value, args: readonly Evaluate[], frame: Frame): Value {
  const values: Value[] = [];
  for (let i = 0; i < args.length; i++) values.push(args[i]!(frame));
  return call(callee, values);
}

/** Remembers the native method of the last receiver's class, and calls it with no binding and no array. */
function compileMethodCall(receiver: Evaluate, name: string, args: readonly Evaluate[]): Evaluate {
  const count = args.length;
  const [a, b, c] = args as [Evaluate, Evaluate, Evaluate];
  let lastClass: PyClass | undefined;
  let method: NativeFunction | undefined;
  return (frame) => {
    const self = receiver(frame);
    const cls = typeOf(self);
    if (cls !== lastClass) {
      lastClass = cls;
      method = directMethod(self, name, count);
    }
    if (typeof self === "string") spendBulk(self.length >> 2);
    if (method === undefined || (self instanceof PyObject && self.attributes?.has(name) === true)) {
      return callWith(getAttribute(self, name), args, frame);
    }
    const { body } = method;
    if (count === 1) return body(self, a(frame)) ?? null;
    if (count === 0) return body(self) ?? null;
    return (count === 2 ? body(self, a(frame), b(frame)) : body(self, a(frame), b(frame), c(frame))) ?? null;
  };
}

function directMethod(self: Value, name: string, count: number): NativeFunction | undefined {
  if (count > 3 || self instanceof Instance || self instanceof PyClass || self instanceof Super) return undefined;
  const member = findMember(typeOf(self), name);
  return member instanceof NativeFunction && member.owner !== undefined && member.takes(count + 1) ? member : undefined;
}

export function compileKeywords(nodes: readonly Keyword[], scope: Scope): Evaluate<Keywords | undefined> {
  const entries = nodes.map(({ arg, value }) => ({ name: arg, evaluate: compileExpression(value, scope) }));
  return (frame) => {
    const keywords = new Map<string, Value>();
    const add = (name: string, value: Value): void => {
      if (keywords.has(name)) raise("TypeError", `got multiple values for keyword argument '${name}'`);
      keywords.set(name, value);
    };
    for (const { name, evaluate } of entries) {
      if (name) add(name, evaluate(frame));
      else for (const [key, value] of spreadMapping(evaluate(frame))) add(asString(key, "keywords"), value);
    }
    return keywords.size > 0 ? keywords : undefined;
  };
}

function compileSuper(scope: Scope): Evaluate {
  let method = scope;
  while (method.kind === "comprehension") method = method.parent!;
  const first = method.parameters[0];
  if (first === undefined || scope.className === undefined) return () => raise("RuntimeError", "super(): no arguments");
  const cls = compileLoad("__class__", scope);
  const self = compileLoad(first, scope);
  return (frame) => new Super(cls(frame) as PyClass, self(frame));
}
