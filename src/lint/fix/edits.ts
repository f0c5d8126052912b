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

/** The edits must be of one text and must not overlap. Those at the same place keep their order. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  const distinct = [...new Map(edits.map((edit) => [edit.subject, edit])).values()];
  let [result, copied] = ["", 0];
  for (const { start, end, text: replacement } of distinct.sort((a, b) => a.start - b.start)) {
    result += text.slice(copied, start) + replacement;
    copied = end;
  }
  return result + text.slice(copied);
}
