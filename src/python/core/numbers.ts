import { callSpecial } from "./call.js";
import { raise } from "./errors.js";
import { unsupported } from "./halt.js";
import { exceed, MAX_INTEGER_BITS, spendBulk } from "./limits.js";
import { haltIfPartial } from "./namespace.js";
import { Float, Instance, type Integer, typeName, unwrap, type Value } from "./values.js";

export function fromBigInt(value: bigint): Integer {
  const number = Number(value);
  if (Number.isSafeInteger(number)) return number;
  if (!Number.isFinite(number)) reserveBits(bitLength(value));
  return value;
}

export function bitLength(value: bigint): number {
  return value === 0n ? 0 : (value < 0n ? -value : value).toString(2).length;
}

function reserveBits(bits: number): void {
  if (bits > MAX_INTEGER_BITS) exceed("the size of an integer");
  spendBulk(bits);
}

/** The value of an int, a bool or a float. */
export function numberOf(value: Value): Integer | undefined {
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (typeof value === "boolean") return Number(value);
  return value instanceof Float ? value.value : undefined;
}

/** The value of anything that can serve as an index. */
export function integerOf(value: Value): Integer | undefined {
  if (typeof value === "number") return value;
  const plain = value instanceof Instance ? (callSpecial(value, "__index__") ?? unwrap(value)) : value;
  return plain instanceof Float ? undefined : numberOf(plain);
}

export function asInteger(value: Value): Integer {
  const integer = integerOf(value);
  if (integer !== undefined) return integer;
  haltIfPartial("use as a number", value);
  raise("TypeError", `'${typeName(value)}' object cannot be interpreted as an integer`);
}

export function asIndex(value: Value): number {
  return Number(asInteger(value));
}

export function asReal(value: Value): number {
  return Number(numberOf(unwrap(value)) ?? raise("TypeError", `must be real number, not ${typeName(value)}`));
}

export function truncate(value: number): Integer {
  if (Number.isNaN(value)) raise("ValueError", "cannot convert float NaN to integer");
  if (!Number.isFinite(value)) raise("OverflowError", "cannot convert float infinity to integer");
  return fromBigInt(BigInt(Math.trunc(value)));
}

export type Operator = "+" | "-" | "*" | "/" | "//" | "%" | "**" | "<<" | ">>" | "&" | "|" | "^" | "@";

export function integerArithmetic(operator: Operator, left: bigint, right: bigint): Value | undefined {
  switch (operator) {
    case "+":
      return fromBigInt(left + right);
    case "-":
      return fromBigInt(left - right);
    case "*":
      return fromBigInt(left * right);
    case "/":
      return right === 0n ? raise("ZeroDivisionError", "division by zero") : new Float(Number(left) / Number(right));
    case "//":
    case "%": {
      if (right === 0n) raise("ZeroDivisionError", `integer ${operator === "%" ? "" : "division or "}modulo by zero`);
      const remainder = ((left % right) + right) % right;
      return fromBigInt(operator === "%" ? remainder : (left - remainder) / right);
    }
    case "**":
      if (right < 0n) return floatArithmetic(operator, Number(left), Number(right));
      reserveBits((bitLength(left) - 1) * Number(right));
      return fromBigInt(left ** right);
    case "<<":
    case ">>":
      if (right < 0n) raise("ValueError", "negative shift count");
      if (operator === "<<") reserveBits(Number(right));
      return fromBigInt(operator === "<<" ? left << right : left >> right);
    case "&":
      return fromBigInt(left & right);
    case "|":
      return fromBigInt(left | right);
    case "^":
      return fromBigInt(left ^ right);
    case "@":
      return undefined;
  }
}

export function floatArithmetic(operator: Operator, left: number, right: number): Float | undefined {
  switch (operator) {
    case "+":
      return new Float(left + right);
    case "-":
      return new Float(left - right);
    case "*":
      return new Float(left * right);
    case "/":
      return right === 0 ? raise("ZeroDivisionError", "float division by zero") : new Float(left / right);
    case "//":
    case "%": {
      if (right === 0) raise("ZeroDivisionError", operator === "%" ? "float modulo" : "float floor division by zero");
      const truncated = left % right;
      const wraps = truncated !== 0 && truncated < 0 !== right < 0;
      if (operator === "%") return new Float(wraps ? truncated + right : truncated || 0 * Math.sign(right));
      return new Float(Math.round((left - truncated) / right - Number(wraps)) || 0 * (left / right));
    }
    case "**": {
      if (left === 0 && right < 0) raise("ZeroDivisionError", "0.0 cannot be raised to a negative power");
      if (left < 0 && !Number.isInteger(right)) unsupported("a complex number");
      const power = left ** right;
      if (!Number.isFinite(power) && Number.isFinite(left + right))
        raise("OverflowError", 34, "Numerical result out of range");
      return new Float(power);
    }
    default:
      return undefined;
  }
}
