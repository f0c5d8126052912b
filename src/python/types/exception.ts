import { asClass } from "../core/classes.js";
import { exceptions, makeError } from "../core/errors.js";
import { toArray } from "../core/iteration.js";
import { repr, str } from "../core/text.js";
import { Instance, Tuple, type Value } from "../core/values.js";
import { implement } from "./implement.js";

function argumentsOf(self: Instance): Value[] {
  return toArray(self.attributes.get("args") ?? []);
}

function describe(self: Instance): string {
  const args = argumentsOf(self);
  return args.length === 0 ? "" : str(args.length === 1 ? args[0]! : new Tuple(args));
}

implement<Instance>(exceptions.BaseException, {
  methods: () => ({
    "__init__(*args)": (self, args: Value[]) => void self.attributes.set("args", new Tuple(args)),
    "__str__()": describe,
    "__repr__()": (self) =>
      `${self.cls.name}(${argumentsOf(self)
        .map((argument) => repr(argument))
        .join(", ")})`,
    "with_traceback(traceback)": (self) => self,
  }),
  statics: () => ({
    "__new__(cls, *args, **kwargs)": (cls: Value, args: Value[]) => {
      const self = new Instance(asClass(cls, "__new__(X): X is not a type object"));
      if (!self.cls.inherits(exceptions.BaseException))
        throw makeError("TypeError", `${self.cls.name} is not an exception`);
      self.attributes.set("args", new Tuple(args));
      return self;
    },
    __cause__: null,
    __context__: null,
  }),
  lacks: "add_note __suppress_context__ message",
});

implement<Instance>(exceptions.KeyError, {
  methods: () => ({
    "__str__()": (self) => (argumentsOf(self).length === 1 ? repr(argumentsOf(self)[0]!) : describe(self)),
  }),
});

implement<Instance>(exceptions.StopIteration, { methods: () => ({ value: (self) => argumentsOf(self)[0] }) });
implement<Instance>(exceptions.SystemExit, { methods: () => ({ code: (self) => argumentsOf(self)[0] }) });
implement(exceptions.ImportError, { statics: () => ({ name: null, path: null }), lacks: "msg" });
implement(exceptions.SyntaxError, { lacks: "msg filename lineno offset text" });
implement(exceptions.AttributeError, { lacks: "name obj" });
implement(exceptions.NameError, { lacks: "name" });
implement(exceptions.UnicodeError, { lacks: "encoding object start end reason" });

implement<Instance>(exceptions.OSError, {
  methods: () => ({
    "__init__(*args)": ({ attributes }, args: Value[]) => {
      attributes.set("args", new Tuple(args.slice(0, 2)));
      if (args.length >= 2)
        attributes
          .set("errno", args[0]!)
          .set("strerror", args[1]!)
          .set("filename", args[2] ?? null);
    },
    "__str__()": (self) => {
      const [errno = null, reason = null, file = null] = ["errno", "strerror", "filename"].map((name) =>
        self.attributes.get(name),
      );
      if (errno === null || reason === null) return describe(self);
      return `[Errno ${str(errno)}] ${str(reason)}${file === null ? "" : `: ${repr(file)}`}`;
    },
  }),
  statics: () => ({ errno: null, strerror: null, filename: null, filename2: null }),
});
