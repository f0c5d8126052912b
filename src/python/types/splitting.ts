import { raise } from "../core/errors.js";
import { reserveItems } from "../core/limits.js";
import { asIndex } from "../core/numbers.js";
import { asString } from "../core/text.js";
import { type Tuple, tuple, type Value } from "../core/values.js";

/** Python's white space, for use within a character class. It is not quite JavaScript's `\s`. */
export const SPACE = String.raw`\t-\r\x1c-\x20\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000`;
const WORD = new RegExp(`[^${SPACE}]+`, "g");
const IS_SPACE = new RegExp(`[${SPACE}]`);

function isSpace(text: string, index: number): boolean {
  const code = text.charCodeAt(index);
  return code === 32 || ((code < 32 || code > 127) && IS_SPACE.test(text[index]!));
}

export function strip(text: string, chars: Value, left: boolean, right: boolean): string {
  const set = chars === null ? undefined : asString(chars, "strip arg");
  let start = 0;
  let end = text.length;
  if (set === undefined) {
    while (left && start < end && isSpace(text, start)) start++;
    while (right && end > start && isSpace(text, end - 1)) end--;
    return text.slice(start, end);
  }
  const units = [...text];
  const members = new Set(set);
  end = units.length;
  while (left && start < end && members.has(units[start]!)) start++;
  while (right && end > start && members.has(units[end - 1]!)) end--;
  return units.slice(start, end).join("");
}

function separatorOf(value: Value): string {
  return asString(value, "separator") || raise("ValueError", "empty separator");
}

export function split(text: string, separator: Value = null, limit: Value = -1): string[] {
  const most = asIndex(limit);
  if (separator === null && most >= 0) {
    const words = [...text.matchAll(WORD)];
    reserveItems(words.length);
    const rest = words[most];
    return [...words.slice(0, most).map(([word]) => word), ...(rest ? [text.slice(rest.index)] : [])];
  }
  const parts = separator === null ? (text.match(WORD) ?? []) : text.split(separatorOf(separator));
  reserveItems(parts.length);
  if (most >= 0 && parts.length > most + 1) parts.push(parts.splice(most).join(asString(separator)));
  return parts;
}

export function splitFromRight(text: string, separator: Value = null, limit: Value = -1): string[] {
  const mirror = (part: string): string => part.split("").reverse().join("");
  return split(mirror(text), separator === null ? null : mirror(asString(separator, "separator")), limit)
    .map(mirror)
    .reverse();
}

export function partition(text: string, value: Value, fromRight: boolean): Tuple {
  const separator = separatorOf(value);
  const at = fromRight ? text.lastIndexOf(separator) : text.indexOf(separator);
  if (at < 0) return fromRight ? tuple("", "", text) : tuple(text, "", "");
  return tuple(text.slice(0, at), separator, text.slice(at + separator.length));
}

const BREAKS = String.raw`\n-\r\x1c-\x1e\x85\u2028\u2029`;
const LINE = new RegExp(`([^${BREAKS}]*)(?:\\r\\n|[${BREAKS}])|([^${BREAKS}]+)`, "gy");

export function splitLines(text: string, keepEnds: boolean): string[] {
  const lines = Array.from(text.matchAll(LINE), ([whole, ended, last]) => (keepEnds ? whole : (ended ?? last!)));
  reserveItems(lines.length);
  return lines;
}
