export type { Problem } from "../common/problem.js";
export type {
  AddTask,
  Assignment,
  Comment,
  Definition,
  Directive,
  DirectiveKeyword,
  Export,
  FunctionBlock,
  Operator,
  ParseResult,
  Point,
  Range,
  Statement,
  SyntaxProblem,
  Unset,
} from "./ast.js";
export { parse, type ParseOptions } from "./parse.js";
