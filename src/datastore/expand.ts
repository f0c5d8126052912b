// Replaces `${NAME}` and `${@code}` in a text until nothing changes.
import { MAX_LENGTH, MAX_ROUNDS, tooLarge } from "./errors.js";

export interface Substitutions {
  readonly bracesInExpressions: boolean;
  /** Undefined leaves the reference as it is written. */
  reference(name: string): string | undefined;
  /** Undefined leaves every expression of the text as it is written. */
  expression(code: string): string | undefined;
}

const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;

const IN_NAME = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w\-+./~:]/.test(String.fromCharCode(code))));
const REFERENCE = /\$\{[\w\-+./~:]+\}/;

function substituteReferences(text: string, from: number, substitutions: Substitutions): string {
  let result = "";
  let copied = 0;
  for (let start = from; start >= 0;) {
    let end = start + 2;
    while (end < text.length && IN_NAME[text.charCodeAt(end)] === 1) end++;
    if (end > start + 2 && end < text.length && text.charCodeAt(end) === CLOSE_BRACE) {
      const value = substitutions.reference(text.slice(start + 2, end));
      if (value !== undefined) {
        result += text.slice(copied, start) + value;
        copied = end + 1;
        if (result.length > MAX_LENGTH) throw tooLarge(`is longer than ${MAX_LENGTH} characters`);
      }
    }
    start = text.indexOf("${", end);
  }
  return copied === 0 ? text : result + text.slice(copied);
}

/** The offset of the brace that closes the expression whose code starts at `start`, or -1. It is on the same line. */
export function expressionEnd(text: string, start: number, withBraces: boolean): number {
  let end = text.indexOf("}", start + 1);
  for (let offset = start; offset < end; offset++) {
    const code = text.charCodeAt(offset);
    if (code === 0x0a) return -1;
    if (code !== OPEN_BRACE || !withBraces) continue;
    // The next closing brace is this one's partner, if that leaves another to end the expression.
    const later = text.indexOf("}", end + 1);
    if (later < 0 || text.slice(offset, later).includes("\n")) withBraces = false;
    else [offset, end] = [end, later];
  }
  return end;
}

function substituteExpressions(text: string, from: number, substitutions: Substitutions): string {
  const { bracesInExpressions } = substitutions;
  let result = "";
  let copied = 0;
  for (let start = from; start >= 0;) {
    const end = expressionEnd(text, start + 3, bracesInExpressions);
    if (end < 0 && !text.includes("}", start)) break;
    const code = end < 0 ? undefined : text.slice(start + 3, end);
    if (code !== undefined && !(bracesInExpressions && code.includes("${") && REFERENCE.test(code))) {
      const value = substitutions.expression(code);
      if (value === undefined) return text;
      result += text.slice(copied, start) + value;
      copied = end + 1;
      if (result.length > MAX_LENGTH) throw tooLarge(`is longer than ${MAX_LENGTH} characters`);
    }
    start = text.indexOf("${@", Math.max(end, start + 3));
  }
  return copied === 0 ? text : result + text.slice(copied);
}

export function expandText(text: string, substitutions: Substitutions): string {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const first = text.indexOf("${");
    if (first < 0) return text;
    let next = substituteReferences(text, first, substitutions);
    const expression = next.indexOf("${@");
    if (expression >= 0) next = substituteExpressions(next, expression, substitutions);
    if (next === text) return text;
    text = next;
  }
  throw tooLarge(`is still changing after ${MAX_ROUNDS} rounds`);
}
