import { createToken, Lexer, type ITokenConfig, type TokenType } from "./chevrotain.js";
import { logicalLineEnd, trimmedEnd } from "./lines.js";

// A statement's first token leaves the `start` mode, and the end of its line returns there. Every mode ends in a token
// that takes whatever is left of the line, so lexing never fails and a fault never spreads to the next statement.

type Scanner = (text: string, offset: number) => number;

/** A pattern from a function that finds where the token ends. */
function scanned(scan: Scanner): Pick<ITokenConfig, "pattern" | "line_breaks"> {
  const exec = (text: string, offset: number): [string] | null => {
    const end = scan(text, offset);
    return end > offset ? [text.slice(offset, end)] : null;
  };
  return { pattern: { exec }, line_breaks: true };
}

/** A pattern that may look ahead, which Chevrotain's own analysis of regular expressions does not follow. */
function matched(source: string): Pick<ITokenConfig, "pattern" | "line_breaks"> {
  const expression = new RegExp(source, "y");
  return scanned((text, offset) => {
    expression.lastIndex = offset;
    return expression.test(text) ? expression.lastIndex : offset;
  });
}

const BLANK = String.raw`[^\S\n]`;
const CONTINUATION = String.raw`\\${BLANK}*\n`;
const GAP = `(?:${BLANK}|${CONTINUATION})`;
const OPERATOR = String.raw`(?::=|\?\?=|\?=|\+=|\.=|=\+|=\.|=)`;
const NAME_PART = String.raw`(?:[\w\-$\{}/~]|[+.:](?!=))+`;
const NAME = `${NAME_PART}(?:${CONTINUATION}${NAME_PART})*`;
const FUNCTION_NAME = String.raw`[\w.\-+{}$:]+`;
const FUNCTION_OPEN = String.raw`${GAP}*\(${BLANK}*\)${GAP}*\{${BLANK}*\n`;
const NOT_ASSIGNED = `(?=${BLANK}|${CONTINUATION})(?!${GAP}*${OPERATOR})`;

const restOfLine: Scanner = (text, offset) => trimmedEnd(text, logicalLineEnd(text, offset));

const CLOSING_BRACE = new RegExp(String.raw`\n\}${BLANK}*\n`, "g");
const INDENTED_BRACE = new RegExp(String.raw`\n${BLANK}+\}${BLANK}*\n`, "g");

/** Up to the closing brace. If there is none, an indented brace was probably meant, and what follows is still read. */
const functionBody: Scanner = (text, offset) => {
  if (text[offset - 1] !== "\n") return offset;
  CLOSING_BRACE.lastIndex = INDENTED_BRACE.lastIndex = offset - 1;
  const closing = CLOSING_BRACE.exec(text);
  if (closing) return closing.index + 1;
  return INDENTED_BRACE.test(text) ? INDENTED_BRACE.lastIndex - 1 : text.length - 1;
};

const DEF_HEADER = new RegExp(String.raw`def${BLANK}+\w`, "y");

/** A `def` goes on while lines are indented, empty or comments, but the last two do not end it. */
const definition: Scanner = (text, offset) => {
  DEF_HEADER.lastIndex = offset;
  if (!DEF_HEADER.test(text)) return offset;
  let end = logicalLineEnd(text, offset);
  if (!text.slice(offset, end).includes(":")) return offset;
  for (let start = end + 1; start < text.length && /[\s#]/.test(text[start]!);) {
    const lineEnd = text.indexOf("\n", start);
    if (text[start] !== "#" && trimmedEnd(text, lineEnd) > start) end = lineEnd;
    start = lineEnd + 1;
  }
  return trimmedEnd(text, end);
};

/** Any token but the end of a line. */
export const InLine = createToken({ name: "InLine", pattern: Lexer.NA });
export const Name = createToken({ name: "Name", pattern: Lexer.NA });
export const Stray = createToken({ name: "Stray", pattern: Lexer.NA });

function token(name: string, config: Omit<ITokenConfig, "name">, ...categories: TokenType[]): TokenType {
  return createToken({ name, ...config, categories: [InLine, ...categories] });
}

const enter = (mode: string): Partial<ITokenConfig> => ({ push_mode: mode });
const switchTo = (mode: string): Partial<ITokenConfig> => ({ pop_mode: true, push_mode: mode });

const EmptyLine = createToken({
  name: "EmptyLine",
  ...matched(`^\\ufeff|${GAP}*\n|${CONTINUATION}`),
  group: Lexer.SKIPPED,
});
const Gap = createToken({ name: "Gap", ...matched(`${GAP}+`), group: Lexer.SKIPPED });
export const EndOfLine = createToken({ name: "EndOfLine", pattern: /\n/, line_breaks: true, pop_mode: true });

const CommentLine = createToken({
  name: "CommentLine",
  ...scanned((text, offset) => (text[offset] === "#" ? restOfLine(text, offset) : offset)),
  group: "comments",
});

export const Keyword = token("Keyword", {
  ...matched(
    `(?:include(?:_all)?|require|inherit(?:_defer)?|add(?:task|handler|pylib|fragments)|deltask|EXPORT_FUNCTIONS)` +
      `${NOT_ASSIGNED}(?!${FUNCTION_OPEN})`,
  ),
  ...enter("text"),
});
export const ExportKeyword = token("ExportKeyword", { ...matched(`export${NOT_ASSIGNED}`), ...enter("target") });
export const UnsetKeyword = token("UnsetKeyword", { ...matched(`unset${NOT_ASSIGNED}`), ...enter("target") });
export const Def = token("Def", { ...scanned(definition), ...enter("text") });

export const Modifier = token(
  "Modifier",
  matched(
    `(?:python|fakeroot)(?=[\\s(])${GAP}*(?=(?:(?:python|fakeroot)${GAP}+)?(?:${FUNCTION_NAME})?${FUNCTION_OPEN})`,
  ),
);
export const FunctionName = token("FunctionName", matched(`${FUNCTION_NAME}(?=${FUNCTION_OPEN})`));
export const FunctionOpen = token("FunctionOpen", { ...matched(FUNCTION_OPEN), ...enter("body") });
export const FunctionBody = token("FunctionBody", scanned(functionBody));
export const FunctionClose = token("FunctionClose", { ...matched(String.raw`\}(?=${BLANK}*\n)`), ...switchTo("text") });

const LeadingName = token("LeadingName", { ...matched(NAME), ...enter("target") }, Name);
const LaterName = token("LaterName", matched(NAME), Name);
export const Flag = token("Flag", matched(String.raw`\[[\w\-+.][\w\-+.@/]*\]`));
export const AssignmentOperator = token("AssignmentOperator", { ...matched(OPERATOR), ...switchTo("text") });
/** A value with its quotes, or a directive's arguments. */
export const Text = token("Text", scanned(restOfLine));

const StrayLine = token("StrayLine", { ...scanned(restOfLine), ...enter("text") }, Stray);
const StrayText = token("StrayText", scanned(restOfLine), Stray);

const MODES = {
  start: [
    EmptyLine,
    CommentLine,
    Modifier,
    FunctionName,
    FunctionOpen,
    Def,
    Keyword,
    ExportKeyword,
    UnsetKeyword,
    LeadingName,
    StrayLine,
  ],
  target: [Gap, AssignmentOperator, Flag, EndOfLine, LaterName, StrayText],
  text: [EndOfLine, Gap, Text],
  body: [FunctionClose, FunctionBody, EndOfLine],
};

export const TOKENS: TokenType[] = [InLine, Name, Stray, ...new Set(Object.values(MODES).flat())];

export function createLexer(): Lexer {
  const options = { positionTracking: "onlyOffset", safeMode: true, skipValidations: true } as const;
  return new Lexer({ modes: MODES, defaultMode: "start" }, options);
}
