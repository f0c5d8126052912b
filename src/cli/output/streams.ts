// All output passes through here, so that no credential, terminal escape or CI command gets out.
import { escapeControls, redactCredentials } from "../../common/redact.js";

export function safeText(text: string): string {
  return escapeControls(redactCredentials(text));
}

/** Each string is redacted by itself, so that the text around it stays JSON. */
export function safeJson(value: unknown, indent?: number): string {
  const plain = JSON.stringify(value, undefined, indent);
  const redact = (_key: string, part: unknown): unknown => (typeof part === "string" ? redactCredentials(part) : part);
  return escapeControls(redactCredentials(plain) === plain ? plain : JSON.stringify(value, redact, indent));
}

/** Writes to standard output what `safeText` or `safeJson` gave. */
export function printSafe(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Data, to standard output. */
export function print(text: string): void {
  printSafe(safeText(text));
}

/** Anything else, to standard error. */
export function note(text: string): void {
  process.stderr.write(`${safeText(text)}\n`);
}

/** A path as the user would type it. */
export function shortPath(path: string): string {
  const here = `${process.cwd()}/`;
  return path.startsWith(here) ? path.slice(here.length) : path;
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
