import type { Problem } from "../common/problem.js";

/** A place in the decoded text. The offset counts from 0; lines and columns from 1. */
export interface Point {
  readonly offset: number;
  readonly line: number;
  readonly column: number;
}

/** From `start` up to, but not including, `end`. */
export interface Range {
  readonly start: Point;
  readonly end: Point;
}

/** How an assignment combines with the value before it. */
export type Operator = "=" | "?=" | "??=" | ":=" | "+=" | "=+" | ".=" | "=.";

/** `export NAME[flag] += "value"` */
export interface Assignment {
  readonly kind: "assignment";
  readonly range: Range;
  readonly name: string;
  readonly flag: string | undefined;
  readonly operator: Operator;
  /** Without its quotes, and with continued lines joined. */
  readonly value: string;
  /** Where the value stands, inside its quotes. */
  readonly valueRange: Range;
  /** False for a bare checksum, which bbfetch accepts and BitBake does not. */
  readonly quoted: boolean;
  readonly exported: boolean;
}

/** `export NAME` */
export interface Export {
  readonly kind: "export";
  readonly range: Range;
  readonly name: string;
}

/** `unset NAME` or `unset NAME[flag]` */
export interface Unset {
  readonly kind: "unset";
  readonly range: Range;
  readonly name: string;
  readonly flag: string | undefined;
}

/** The words that start a `Directive`. */
export type DirectiveKeyword =
  | "include"
  | "include_all"
  | "require"
  | "inherit"
  | "inherit_defer"
  | "deltask"
  | "addhandler"
  | "addpylib"
  | "addfragments"
  | "EXPORT_FUNCTIONS";

/** A keyword and its arguments, which stay one text because they can be split only once expanded. */
export interface Directive {
  readonly kind: "directive";
  readonly range: Range;
  readonly keyword: DirectiveKeyword;
  readonly argument: string;
}

/** `addtask TASK... after TASK... before TASK...` */
export interface AddTask {
  readonly kind: "addtask";
  readonly range: Range;
  readonly tasks: readonly string[];
  readonly after: readonly string[];
  readonly before: readonly string[];
}

/** `fakeroot python NAME() { ... }` */
export interface FunctionBlock {
  readonly kind: "function";
  readonly range: Range;
  /** Undefined for an anonymous function. */
  readonly name: string | undefined;
  readonly python: boolean;
  readonly fakeroot: boolean;
  /** The lines between the braces. */
  readonly body: string;
}

/** A Python `def`. */
export interface Definition {
  readonly kind: "def";
  readonly range: Range;
  readonly name: string;
  /** The whole function, from `def` on. */
  readonly source: string;
}

/** Anything but a comment. `kind` tells which. */
export type Statement = Assignment | Export | Unset | Directive | AddTask | FunctionBlock | Definition;

/** A line that starts with `#`. */
export interface Comment {
  readonly range: Range;
  /** From the `#` on. */
  readonly text: string;
}

/** A statement that could not be read. */
export interface SyntaxProblem extends Problem {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly hint: string;
  /** The line itself. */
  readonly sourceLine: string;
}

/** All that a file holds, in order. */
export interface ParseResult {
  /** The sound statements, even of a broken file. */
  readonly statements: readonly Statement[];
  /** The comments between statements. */
  readonly comments: readonly Comment[];
  readonly errors: readonly SyntaxProblem[];
}
