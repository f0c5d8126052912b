// Where things stand in a recipe's files, and which of those places a fix for this recipe may change.
import { BbfetchError } from "../../common/error.js";
import { basename } from "../../common/path.js";
import type { SourcePosition } from "../../common/position.js";
import { words } from "../../common/words.js";
import { contributions } from "../../datastore/locate.js";
import type { Store } from "../../datastore/store.js";
import type { Change } from "../../datastore/variable.js";
import type { Document } from "../../metadata/files/documents.js";
import type { Statement } from "../../parser/ast.js";
import { referencesIn } from "../dormant.js";
import { orError, type Entry } from "../entry.js";
import { isAppend, isClass } from "../files.js";
import type { Subject } from "../subject.js";

/** One statement of one file. */
export interface Place {
  readonly document: Document;
  readonly index: number;
  readonly statement: Statement;
}

/** A URL as it is written. */
export interface Word {
  readonly place: Place;
  readonly start: number;
  readonly text: string;
}

export function cannotFix(why: string, hint = "write it by hand"): BbfetchError {
  return new BbfetchError("cannot-fix", why, { hint });
}

/** Up to white space, a quote or a continuation, with each `${...}` taken whole. */
const WORD = /(?:\$\{(?:[^{}\n]|\{[^{}\n]*\})*\}|[^\s"'\\])+/y;

/** Whether a text expands alike in every recipe that reads `file`: all that it refers to is fixed there, or by the configuration. */
function isSettledBy(store: Store, text: string, file: string, visited = new Set<string>()): boolean {
  const isFixed = ({ kind, value, origin }: Change): boolean =>
    origin !== undefined &&
    typeof value === "string" &&
    (origin.file === file ? !kind.startsWith("?") : origin.file.endsWith(".conf")) &&
    isSettledBy(store, value, file, visited);
  const isSettled = (name: string): boolean => {
    if (visited.has(name)) return true;
    visited.add(name);
    const changes = contributions(store, name);
    return changes.length > 0 && changes.every(isFixed);
  };
  return !text.includes("${@") && referencesIn(text).every(isSettled);
}

function placeIn(document: Document, index: number): Place {
  return { document, index, statement: document.statements[index]! };
}

/** What is looked up again and again in one file. */
class Index {
  readonly statementAt = new Map<number, number>();
  readonly lineStarts: readonly number[];
  /** For each statement, the last of the flags that follow it directly, or else itself. */
  readonly endOfFlags: number[] = [];

  constructor({ statements, text }: Document, variable: string) {
    this.lineStarts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
    for (let index = statements.length - 1; index >= 0; index--) {
      const { start, end } = statements[index]!.range;
      for (let line = start.line; line <= end.line; line++) this.statementAt.set(line, index);
      const next = statements[index + 1];
      const isFlag = next?.kind === "assignment" && next.name === variable && next.flag !== undefined;
      this.endOfFlags[index] = isFlag ? this.endOfFlags[index + 1]! : index;
    }
  }
}

export class Layout {
  private readonly indexes = new Map<Document, Index>();

  constructor(private readonly subject: Subject) {}

  /** Undefined in a class and in the configuration, which are never changed. */
  placeOf(position: SourcePosition | undefined): Place | undefined {
    const document = position && !isClass(position.file) ? this.subject.documents.get(position.file) : undefined;
    const index = document && this.indexOf(document).statementAt.get(position!.line);
    return index === undefined ? undefined : placeIn(document!, index);
  }

  /** Undefined if the URL is put together from several places, or by Python. */
  wordOf({ url, view, position }: Entry): Word | undefined {
    const place = this.placeOf(position);
    if (place?.statement.kind !== "assignment") return undefined;
    const start = this.indexOf(place.document).lineStarts[position!.line - 1]! + position!.column - 1;
    WORD.lastIndex = start;
    const text = WORD.exec(place.document.text)?.[0];
    const isWhole = text !== undefined && start >= place.statement.valueRange.start.offset;
    return isWhole && orError(() => view.store.expand(text)) === url ? { place, start, text } : undefined;
  }

  /** Whether it is the recipe or an append, rather than an include that other recipes may read. */
  isOwn({ document: { file } }: Place): boolean {
    return file === this.subject.file || isAppend(file);
  }

  /** Whether a URL's digest belongs in the file of `place`. In an include, it must be right for every recipe. */
  mayHoldDigest(place: Place, entry: Entry): boolean {
    if (this.isOwn(place)) return true;
    const word = this.wordOf(entry);
    return word !== undefined && isSettledBy(entry.view.store, word.text, place.document.file);
  }

  /** The statement after which a new flag for a URL goes. */
  anchorOf(entry: Entry): Place {
    const written = this.placeOf(entry.position);
    const { document, index } = written && this.mayHoldDigest(written, entry) ? written : this.entrance(entry.position);
    return placeIn(document, this.indexOf(document).endOfFlags[index]!);
  }

  /** The recipe's `inherit` or `require` that brings a position in, or if there is no telling, its last one. */
  entrance(position: SourcePosition | undefined): Place {
    const name = basename(position?.file ?? "").replace(/\.bbclass$/, "");
    const brings = (one: Statement): boolean =>
      one.kind === "directive" && words(one.argument).some((word) => basename(word) === name);
    const own = this.subject.ownDocuments.filter(({ statements }) => statements.length > 0);
    if (own[0]?.file !== this.subject.file) throw cannotFix("the recipe has no statement to put it after");
    for (const document of own) {
      const index = document.statements.findIndex(brings);
      if (index >= 0 && this.isOwn(placeIn(document, index))) return placeIn(document, index);
    }
    const statements = own[0].statements;
    const lastDirective = statements.findLastIndex((one) => one.kind === "directive" && /^in|^req/.test(one.keyword));
    return placeIn(own[0], lastDirective < 0 ? statements.length - 1 : lastDirective);
  }

  private indexOf(document: Document): Index {
    let index = this.indexes.get(document);
    if (!index) this.indexes.set(document, (index = new Index(document, this.subject.variable)));
    return index;
  }
}
