import { BbfetchError } from "../../common/error.js";
import type { Document } from "../../metadata/files/documents.js";

/** Replaces a range of a document's decoded text. */
export interface Edit {
  readonly document: Document;
  readonly start: number;
  readonly end: number;
  readonly text: string;
  /** What it sets. Of the edits of one file with the same subject, as recipes that share an include make, one is applied. */
  readonly subject: string;
}

/** Adds a line after the one that holds `offset`, with that line's own ending. */
export function lineAfter(document: Document, offset: number, line: string, subject: string): Edit {
  const { text } = document;
  const lineEnd = /\r\n?|\n/g;
  lineEnd.lastIndex = offset;
  const own = lineEnd.exec(text);
  const ending = own?.[0] ?? /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  // Put before the ending, it leaves a last line without one as it was.
  const start = own?.index ?? text.length;
  return { document, start, end: start, text: ending + line, subject };
}

function distinctEdits(edits: readonly Edit[]): Edit[] {
  const distinct = new Map<string, Edit>();
  for (const edit of edits) {
    const other = distinct.get(edit.subject) ?? edit;
    if (other.text.trim() !== edit.text.trim()) {
      const message = `this file was left as it is, as its recipes need different values for ${edit.subject}`;
      const position = { file: edit.document.file, line: 1, column: 1 };
      throw new BbfetchError("cannot-fix", message, { position, hint: "write the checksum for each version by hand" });
    }
    distinct.set(edit.subject, other);
  }
  return [...distinct.values()];
}

/** The edits must be of one text and must not overlap. Those at the same place keep their order. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let [result, copied] = ["", 0];
  for (const { start, end, text: replacement } of distinctEdits(edits).sort((a, b) => a.start - b.start)) {
    result += text.slice(copied, start) + replacement;
    copied = end;
  }
  return result + text.slice(copied);
}
