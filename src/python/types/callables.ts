// Functions, methods, descriptors and iterators.
import { toError } from "../compiler/exceptions.js";
import { docstring } from "../compiler/functions.js";
import { findAttribute } from "../core/attributes.js";
import { asClass } from "../core/classes.js";
import { Dict } from "../core/dict.js";
import { attempt, makeError, raise } from "../core/errors.js";
import type { PyFunction } from "../core/function.js";
import { unsupported } from "../core/halt.js";
import type { PyIterator } from "../core/iteration.js";
import type { NativeFunction } from "../core/native.js";
import { SharedNames } from "../core/shared.js";
import {
  type BoundMethod,
  classmethodType,
  functionType,
  generatorType,
  iteratorType,
  methodType,
  MethodWrapper,
  nativeFunctionType,
  Property,
  propertyType,
  staticmethodType,
  Super,
  superType,
  type Value,
} from "../core/values.js";
import { implement } from "./implement.js";

functionType.open = true;
implement<PyFunction>(functionType, {
  create: ["*args", () => unsupported("creating a function from code")],
  methods: () => ({
    __name__: (self) => self.code.name,
    __qualname__: (self) => self.code.qualifiedName,
    __doc__: (self) => docstring(self.code.scope.body),
    __module__: (self) => self.globals.names.get("__name__"),
    __dict__: (self) => new Dict((self.attributes ??= new SharedNames())),
  }),
  lacks:
    "__code__ __globals__ __closure__ __defaults__ __kwdefaults__ __annotations__ __call__ __get__ func_name func_code",
});

implement<NativeFunction>(nativeFunctionType, { methods: () => ({ __name__: (self) => self.name }) });
nativeFunctionType.lacks = true;

implement<BoundMethod>(methodType, {
  methods: () => ({
    __self__: (self) => self.self,
    __func__: (self) => self.callable,
    __name__: (self) => findAttribute(self.callable, "__name__"),
  }),
});
methodType.lacks = true;

implement<Property>(propertyType, {
  create: [
    "fget?, fset?, fdel?, doc?",
    (getter = null, setter = null, deleter = null) => new Property(getter, setter, deleter),
  ],
  methods: () => ({
    fget: (self) => self.getter,
    fset: (self) => self.setter,
    "getter(function)": (self, getter) => new Property(getter, self.setter, self.deleter),
    "setter(function)": (self, setter) => new Property(self.getter, setter, self.deleter),
    "deleter(function)": (self, deleter) => new Property(self.getter, self.setter, deleter),
  }),
  lacks: "fdel __get__ __set__ __delete__ __doc__",
});

for (const cls of [staticmethodType, classmethodType]) {
  implement<MethodWrapper>(cls, {
    create: ["function", (callable) => new MethodWrapper(cls, callable)],
    methods: () => ({ __func__: (self) => self.callable }),
    lacks: "__get__ __name__ __wrapped__",
  });
}

implement(superType, {
  create: ["type, object", (cls, self) => new Super(asClass(cls, "super() argument 1 must be a type"), self)],
});

export function stopUnless(value: Value | undefined, iterator: PyIterator): Value {
  if (value !== undefined) return value;
  const result = iterator.generator?.frame.result ?? null;
  raise("StopIteration", ...(result === null ? [] : [result]));
}

implement<PyIterator>(iteratorType, {
  create: ["*args", () => raise("TypeError", "cannot create 'iterator' instances")],
  methods: () => ({
    "__iter__()": (self) => self,
    "__next__()": (self) => stopUnless(self.advance(), self),
    "next()": (self) => stopUnless(self.advance(), self),
  }),
});

implement<PyIterator>(generatorType, {
  methods: () => ({
    "send(value)": (self, value) => stopUnless(self.generator!.resume(value), self),
    "throw(error)": (self, error) => stopUnless(self.generator!.resume(null, toError(error)), self),
    "close()": (self) => void attempt("GeneratorExit", () => self.generator!.resume(null, makeError("GeneratorExit"))),
  }),
  lacks: "gi_frame gi_code gi_running __name__",
});
