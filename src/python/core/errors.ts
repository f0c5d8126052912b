import { type Location, StacklessError } from "./halt.js";
import { str } from "./text.js";
import { builtinType, Instance, objectType, type PyClass, Tuple, type Value } from "./values.js";

/** Each built-in exception with its base, bases first. */
const BASES = {
  BaseException: "",
  SystemExit: "BaseException",
  KeyboardInterrupt: "BaseException",
  GeneratorExit: "BaseException",
  Exception: "BaseException",
  ArithmeticError: "Exception",
  OverflowError: "ArithmeticError",
  ZeroDivisionError: "ArithmeticError",
  AssertionError: "Exception",
  AttributeError: "Exception",
  EOFError: "Exception",
  ImportError: "Exception",
  ModuleNotFoundError: "ImportError",
  LookupError: "Exception",
  IndexError: "LookupError",
  KeyError: "LookupError",
  MemoryError: "Exception",
  NameError: "Exception",
  UnboundLocalError: "NameError",
  OSError: "Exception",
  ConnectionError: "OSError",
  FileExistsError: "OSError",
  FileNotFoundError: "OSError",
  IsADirectoryError: "OSError",
  NotADirectoryError: "OSError",
  PermissionError: "OSError",
  TimeoutError: "OSError",
  RuntimeError: "Exception",
  NotImplementedError: "RuntimeError",
  RecursionError: "RuntimeError",
  StopIteration: "Exception",
  SyntaxError: "Exception",
  IndentationError: "SyntaxError",
  SystemError: "Exception",
  TypeError: "Exception",
  ValueError: "Exception",
  UnicodeError: "ValueError",
  UnicodeDecodeError: "UnicodeError",
  UnicodeEncodeError: "UnicodeError",
  Warning: "Exception",
  DeprecationWarning: "Warning",
  FutureWarning: "Warning",
  ResourceWarning: "Warning",
  RuntimeWarning: "Warning",
  SyntaxWarning: "Warning",
  UserWarning: "Warning",
} as const;

export type ExceptionName = keyof typeof BASES;

function buildExceptions(): Record<ExceptionName, PyClass> {
  const classes: Record<string, PyClass> = {};
  for (const [name, base] of Object.entries(BASES)) classes[name] = builtinType(name, classes[base] ?? objectType);
  return classes;
}

export const exceptions: Readonly<Record<ExceptionName, PyClass>> = buildExceptions();

/** A Python exception on its way through JavaScript. */
export class PyError extends StacklessError {
  override readonly name: string = "PyError";
  /** Outermost first, without the standard library's frames. */
  readonly traceback: Location[] = [];

  constructor(readonly value: Instance) {
    super();
  }

  get typeName(): string {
    return this.value.cls.name;
  }

  /** What `str()` gives, which may run Python code. */
  override get message(): string {
    return str(this.value);
  }

  /** Where it was raised. */
  get location(): Location | undefined {
    return this.traceback.at(-1);
  }
}

function classOf(type: ExceptionName | PyClass): PyClass {
  return typeof type === "string" ? exceptions[type] : type;
}

export function makeError(type: ExceptionName | PyClass, ...args: Value[]): PyError {
  return new PyError(new Instance(classOf(type), [["args", new Tuple(args)]]));
}

export function raise(type: ExceptionName | PyClass, ...args: Value[]): never {
  throw makeError(type, ...args);
}

export function isError(error: unknown, type: ExceptionName | PyClass): error is PyError {
  return error instanceof PyError && error.value.cls.inherits(classOf(type));
}

/** The result of `action`, or undefined if it raises `type`. */
export function attempt<T>(type: ExceptionName, action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (isError(error, type)) return undefined;
    throw error;
  }
}
