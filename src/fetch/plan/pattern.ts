// Python's regular expressions and replacement templates, as far as mirror tables use them.

const PYTHON_SYNTAX = /\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?P<|\(\?P=(\w+)\)|\{,(?=\d+\})/gs;

const EQUIVALENTS: Readonly<Record<string, string>> = { "\\A": "^", "\\Z": "$", "(?P<": "(?<", "{,": "{0," };

/** A repeated group that consists of one repeated atom, as in `(a+)+`: it can take exponential time to fail. */
const RUNAWAY = /\((?:\?:)?(?:\\.|\[[^\]]*\]|[^\\()[])[*+]\??\)(?:[*+]|\{\d+,)/;

/** Compiles a pattern that matches at the start of a text, as `re.match` does. Throws a SyntaxError. */
export function compilePattern(pattern: string): RegExp {
  if (RUNAWAY.test(pattern)) throw new SyntaxError(`${pattern} repeats a repetition, which can take for ever to match`);
  const ignoreCase = pattern.startsWith("(?i)");
  const source = pattern.slice(ignoreCase ? 4 : 0).replace(PYTHON_SYNTAX, (token, group?: string) => {
    if (group) return `\\k<${group}>`;
    return EQUIVALENTS[token] ?? token.replace(/^(\[\^?)\]/, "$1\\]");
  });
  new RegExp(source); // An unbalanced `)` must not pair up with the group below.
  return new RegExp(`^(?:${source})`, ignoreCase ? "i" : "");
}

/** Replaces what was matched by `template`, in which `\1` and `\g<name>` stand for groups. */
export function substitute(match: RegExpExecArray, template: string): string {
  const rest = match.input.slice(match[0].length);
  if (!template.includes("\\")) return template + rest;
  const group = (_: string, number?: string, name = number): string => {
    if (name === undefined) return "\\";
    return (/^\d+$/.test(name) ? match[Number(name)] : match.groups?.[name]) ?? "";
  };
  return template.replace(/\\(?:([1-9]\d?)|g<(\w+)>|\\)/g, group) + rest;
}
