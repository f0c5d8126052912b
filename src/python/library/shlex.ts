import { truthy } from "../core/compare.js";
import { raise } from "../core/errors.js";
import { unsupported } from "../core/halt.js";
import { toArray } from "../core/iteration.js";
import { joinStrings, reserveItems, reserveString } from "../core/limits.js";
import type { FunctionTable } from "../core/native.js";
import { asString } from "../core/text.js";
import type { Value } from "../core/values.js";

function split(text: string, comments: boolean): string[] {
  reserveItems(text.length);
  const piece = /([ \t\r\n]+)|'([^']*)'|"((?:[^"\\]|\\[^])*)"|\\([^])|([^ \t\r\n'"\\#]+|#)|[^]/gy;
  const words: string[] = [];
  let word: string | undefined;
  for (let match = piece.exec(text); match !== null; match = piece.exec(text)) {
    const [whole, space, single, double, escaped, bare] = match;
    const comment = comments && bare === "#";
    if (comment) piece.lastIndex = text.indexOf("\n", match.index) + 1 || text.length;
    if (space !== undefined || comment) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else {
      const part = single ?? double?.replace(/\\(["\\])/g, "$1") ?? escaped ?? bare;
      word =
        (word ?? "") + (part ?? raise("ValueError", whole === "\\" ? "No escaped character" : "No closing quotation"));
    }
  }
  return word === undefined ? words : [...words, word];
}

function quote(value: Value): string {
  if (!truthy(value)) return "''";
  const text = asString(value);
  reserveString(text.length);
  return /[^\w@%+=:,./-]/.test(text) ? `'${text.replaceAll("'", `'"'"'`)}'` : text;
}

export function shlex(): FunctionTable {
  return {
    "split(s, comments?, posix?)": (text, comments = false, posix = true) =>
      truthy(posix) ? split(asString(text), truthy(comments)) : unsupported("shlex.split with posix=False"),
    "quote(s)": quote,
    "join(split_command)": (words) => joinStrings(toArray(words).map(quote), " "),
  };
}
