import { callSpecial } from "../core/call.js";
import { truthy } from "../core/compare.js";
import { raise } from "../core/errors.js";
import { exceed, touch } from "../core/limits.js";
import { haltIfPartial } from "../core/namespace.js";
import { asIndex, bitLength, fromBigInt, integerOf, numberOf, type Operator, truncate } from "../core/numbers.js";
import { unary } from "../core/operators.js";
import { repr } from "../core/text.js";
import {
  boolType,
  Bytes,
  Float,
  floatType,
  type Integer,
  intType,
  typeName,
  unwrap,
  type Value,
} from "../core/values.js";
import { implement } from "./implement.js";

/** CPython's own limit. */
const MAX_DIGITS = 4300;
const PREFIXES = new Map([
  ["0x", 16],
  ["0o", 8],
  ["0b", 2],
]);

function parseInteger(text: string, base: number): Integer | undefined {
  if (text.length > MAX_DIGITS) exceed("the size of an integer");
  const [, sign, body] = /^([-+]?)([\da-z]+(?:_[\da-z]+)*)$/.exec(text.trim().toLowerCase()) ?? [];
  if (body === undefined) return undefined;
  const marked = PREFIXES.get(body.slice(0, 2));
  const prefixed = marked !== undefined && (base === 0 || base === marked);
  if (base === 0 && !prefixed && /^0.*[1-9]/.test(body)) return undefined;
  const radix = prefixed ? marked : base || 10;
  const digits = Array.from(body.slice(prefixed ? 2 : 0).replaceAll("_", ""), (digit) => parseInt(digit, 36));
  if (digits.length === 0 || digits.some((digit) => digit >= radix)) return undefined;
  const magnitude = digits.reduce((total, digit) => total * BigInt(radix) + BigInt(digit), 0n);
  return fromBigInt(sign === "-" ? -magnitude : magnitude);
}

function textOf(value: Value): string | undefined {
  const plain = touch(unwrap(value));
  return typeof plain === "string" ? plain : plain instanceof Bytes ? plain.text : undefined;
}

function toInteger(value: Value = 0, base?: Value): Value {
  const text = textOf(value);
  if (text !== undefined) {
    const radix = base === undefined ? 10 : asIndex(base);
    if (radix === 1 || radix < 0 || radix > 36) raise("ValueError", "int() base must be >= 2 and <= 36, or 0");
    return (
      parseInteger(text, radix) ?? raise("ValueError", `invalid literal for int() with base ${radix}: ${repr(value)}`)
    );
  }
  if (base !== undefined) raise("TypeError", "int() can't convert non-string with explicit base");
  const plain = unwrap(value);
  const integer = callSpecial(value, "__int__") ?? (plain instanceof Float ? truncate(plain.value) : integerOf(value));
  if (integer !== undefined) return integer;
  haltIfPartial("int()", value);
  raise("TypeError", `int() argument must be a string, a bytes-like object or a real number, not '${typeName(value)}'`);
}

const DIGITS = String.raw`\d+(?:_\d+)*`;
const REAL = new RegExp(`^[-+]?(?:${DIGITS}(?:\\.(?:${DIGITS})?)?|\\.${DIGITS})(?:e[-+]?${DIGITS})?$`);

function toFloat(value: Value = 0): Value {
  const text = textOf(value)?.trim().toLowerCase();
  if (text === undefined) {
    const number = numberOf(callSpecial(value, "__float__") ?? unwrap(value));
    if (number !== undefined) return new Float(Number(number));
    haltIfPartial("float()", value);
    raise("TypeError", `float() argument must be a string or a real number, not '${typeName(value)}'`);
  }
  if (/^[-+]?inf(?:inity)?$/.test(text)) return new Float(text.startsWith("-") ? -Infinity : Infinity);
  if (!REAL.test(text) && !/^[-+]?nan$/.test(text))
    raise("ValueError", `could not convert string to float: ${repr(value)}`);
  return new Float(Number(text.replaceAll("_", "")));
}

const ARITHMETIC: readonly Operator[] = ["+", "-", "*", "/", "//", "%", "**"];
const NUMBER_LACKS = "real imag conjugate as_integer_ratio __abs__ __round__ __trunc__";

implement<Integer | boolean>(intType, {
  create: ["x?, base?", toInteger],
  derivable: "constructed",
  protocols: ["formatted"],
  operators: [...ARITHMETIC, "<<", ">>", "&", "|", "^"],
  methods: () => ({
    "bit_length()": (self) => bitLength(BigInt(self)),
    "__bool__()": truthy,
    "__neg__()": (self) => unary("-", self),
    "__invert__()": (self) => unary("~", self),
    "__index__()": (self) => numberOf(self),
  }),
  lacks: `${NUMBER_LACKS} numerator denominator bit_count to_bytes from_bytes is_integer __int__ __float__`,
});

implement(boolType, { create: ["x?", (value = false) => truthy(value)] });

implement<Float>(floatType, {
  create: ["x?", toFloat],
  derivable: "constructed",
  protocols: ["formatted"],
  operators: ARITHMETIC,
  methods: () => ({
    "is_integer()": (self) => Number.isInteger(self.value),
    "__bool__()": truthy,
    "__neg__()": (self) => unary("-", self),
  }),
  lacks: `${NUMBER_LACKS} hex fromhex __int__ __float__`,
});
