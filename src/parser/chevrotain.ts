// The build replaces this file with a bundle of it. Importing the package itself loads some 700 modules.
export { createToken, CstParser, Lexer } from "chevrotain";
export type { CstNode, IToken, ITokenConfig, TokenType } from "chevrotain";
