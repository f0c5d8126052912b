import { exceed } from "./limits.js";

const MAX_PRECISION = 1000;

function exponentSuffix(exponent: number): string {
  return `e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

export function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

export function floatRepr(value: number): string {
  if (isNegative(value)) return `-${floatRepr(-value)}`;
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : "inf";
  const [digits, exponent] = value.toExponential().split("e") as [string, string];
  if (Number(exponent) < -4 || Number(exponent) >= 16) return digits + exponentSuffix(Number(exponent));
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/** `magnitude * 10^places`, rounded exactly and with ties to even, which `toFixed` does not do. */
export function scaleAndRound(magnitude: number, places: number): bigint {
  if (Math.abs(places) > MAX_PRECISION) exceed("the precision of a number");
  let denominator = 10n ** BigInt(Math.max(0, -places));
  let whole = magnitude;
  for (; !Number.isInteger(whole); whole *= 2) denominator *= 2n;
  const numerator = BigInt(whole) * 10n ** BigInt(Math.max(0, places));
  const quotient = numerator / denominator;
  const twice = (numerator % denominator) * 2n;
  return twice > denominator || (twice === denominator && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

function fixed(magnitude: number, places: number): string {
  const digits = String(scaleAndRound(magnitude, places)).padStart(places + 1, "0");
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

function scientific(magnitude: number, places: number): [mantissa: string, exponent: number] {
  let exponent = Number(magnitude.toExponential(99).split("e")[1]);
  let digits = String(scaleAndRound(magnitude, places - exponent)).padEnd(places + 1, "0");
  if (digits.length > places + 1) [digits, exponent] = [digits.slice(0, -1), exponent + 1];
  return [places === 0 ? digits : `${digits[0]}.${digits.slice(1)}`, exponent];
}

/** Formats a number that is not negative. `type` is one of `eEfFgG%`, or empty. */
export function formatMagnitude(
  magnitude: number,
  type: string,
  precision: number | undefined,
  alternate: boolean,
): string {
  if (/[EFG]/.test(type)) return formatMagnitude(magnitude, type.toLowerCase(), precision, alternate).toUpperCase();
  if (type === "%") return `${formatMagnitude(magnitude * 100, "f", precision, alternate)}%`;
  if (!Number.isFinite(magnitude)) return floatRepr(magnitude);
  if (type === "" && precision === undefined) return floatRepr(magnitude).replace(/^\d(?=e)/, alternate ? "$&." : "$&");
  const point = (text: string): string => (alternate && !text.includes(".") ? `${text}.` : text);
  if (type === "f") return point(fixed(magnitude, precision ?? 6));
  const places = type === "e" ? (precision ?? 6) : Math.max(0, (precision ?? 6) - 1);
  const [mantissa, exponent] = scientific(magnitude, places);
  const trim = (text: string): string =>
    alternate || type === "e" ? point(text) : text.replace(/\.0*$|(\.\d*?)0+$/, "$1");
  if (type === "e" || exponent < -4 || exponent > (type === "" ? places - 1 : places)) {
    return trim(mantissa) + exponentSuffix(exponent);
  }
  const plain = trim(fixed(magnitude, places - exponent));
  return type === "" && !plain.includes(".") ? `${plain}.0` : plain;
}
