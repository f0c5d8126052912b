// Seeded random programs, for comparison with CPython.

const STRINGS = [
  "",
  "a",
  "ab",
  "a b",
  " a\tb\n",
  "A-b_C",
  "a,b,,c",
  "1.2.3",
  "12",
  "-7",
  "é",
  "a😀b",
  "it's",
  "aab",
  "/a/../b.c",
];
const NUMBERS = ["0", "1", "2", "3", "-1", "-2", "7", "10", "True", "0.5", "-2.5", "3.0", "1e20", "0.1"];
const LARGE = ["255", "9007199254740993", "-(2 ** 64)", "123456.789", "1e-7"];
const OPERATORS = "+ + - * / // % & | ^ == != < <= > >= in and or".split(" ");
const FUNCTIONS =
  `len str repr bool int float abs list tuple sorted sum min max any all round ord hex dict os.path.split
  os.path.normpath os.path.splitext json.dumps`.split(/\s+/);
const STRING_METHODS =
  `split() split(S) split(S,N) split(None,N) rsplit(S,N) rsplit(None,N) strip() lstrip(S) rstrip(S) upper()
  title() capitalize() partition(S) rpartition(S) find(S) find(S,N) rfind(S,N,N) count(S) count(S,N) replace(S,S) replace(S,S,N)
  startswith(S) endswith(S,N,N) join(X) zfill(N) center(N) ljust(N) isdigit() isalpha() islower() istitle() splitlines() encode()
  expandtabs(N) index(S)`.split(/\s+/);
const CHANGES =
  `l.append(X) l.extend(X) l.insert(N,X) l.pop(N) l.remove(X) l.reverse() l[N]=X l[N:N]=X l[::N]=X del~l[N:N] l+=X
  t[X]=X t.pop(X,N) t.setdefault(S,X) t.update(X) del~t[S] a,b=X a,*b=X a+=X`.split(/\s+/);
const ATOMS = String.raw`a b A . \w \W \d \s [ab] [^a] [\Wb] \.`.split(" ");

/** Mulberry32. */
export function randomSource(seed) {
  let state = seed;
  const below = (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % limit;
  };
  return { below, pick: (items) => items[below(items.length)] };
}

export function programGenerator(seed) {
  const { below, pick } = randomSource(seed);
  const some = (make, most) => Array.from({ length: below(most + 1) }, make);
  const text = () => JSON.stringify(pick(STRINGS));
  const small = () => String(below(9) - 3);
  const bound = () => pick(["", small()]);
  const fill = (template, depth) =>
    template.replace(/\b[SNX]\b/g, (hole) => (hole === "S" ? text() : hole === "N" ? small() : expression(depth)));
  const options = (...choices) => choices.map((choice) => pick(["", "", ...choice])).join("");

  function pattern(depth) {
    const atom = () =>
      depth > 0 && below(3) === 0 ? `(${pick(["", "", "?:", "?=", "?!"])}${pattern(depth - 1)})` : pick(ATOMS);
    const term = () =>
      below(8) === 0 ? pick(["^", "$", "\\b"]) : atom() + pick(["", "", "", "*", "+", "?", "*?", "+?", "{1,2}"]);
    return [some(term, 3), ...some(() => some(term, 2), 1)].map((terms) => terms.join("")).join("|");
  }

  function expression(depth) {
    if (depth === 0)
      return pick([text, text, small, () => pick(NUMBERS), () => pick(["a", "b", "l[:]", "dict(t)", "None"])])();
    const sub = () => expression(below(depth));
    const printable = () => pick([...NUMBERS, ...LARGE, text()]);
    const regex = () => `r"${pick(["", "", "(?i)"])}${pattern(2)}"`;
    return pick([
      () => `(${sub()} ${pick(OPERATORS)} ${sub()})`,
      () =>
        `(${pick([...NUMBERS, ...LARGE])} ${pick(["+", "-", "*", "//", "%", "<", "=="])} ${pick([...NUMBERS, ...LARGE])})`,
      () => `(${pick(["not ", "-"])}${sub()})`,
      () => `[${some(sub, 3).join(", ")}]`,
      () => `(${some(() => `${sub()},`, 3).join(" ")})`,
      () => `{${some(() => `${sub()}: ${sub()}`, 2).join(", ")}}`,
      () => `(${sub()})[${pick([small(), `${bound()}:${bound()}`, `${bound()}:${bound()}:${bound()}`])}]`,
      () => `${pick(FUNCTIONS)}(${sub()})`,
      () => `${text()}.${fill(pick(STRING_METHODS), depth - 1)}`,
      () => `str(${sub()}).${fill(pick(STRING_METHODS), depth - 1)}`,
      () => `[${sub()} for a in ${sub()} if ${sub()}]`,
      () => `(lambda a, b=${sub()}: ${sub()} if ${sub()} else b)(${sub()})`,
      () => `("%${options("-+ 0#", ["6"], [".0", ".3"])}${pick([..."srdxoefg"])}" % ${printable()})`,
      () =>
        `format(${printable()}, "${options(["<", "*^", "="], "+ ", "#", "0", ["9"], ",_", [".0", ".3"], "sdxbefg%")}")`,
      () => `re.${pick(["findall", "split"])}(${regex()}, ${text()})`,
      () => `shlex.${pick(["split", "quote"])}(str(${sub()}))`,
      () => `re.sub(${regex()}, "-", ${text()})`,
      () =>
        `[(m.span(), m.groups()) for m in [re.${pick(["match", "search", "fullmatch"])}(${regex()}, ${text()})] if m]`,
    ])();
  }

  const indent = (lines) => lines.replace(/^/gm, "    ");
  // Each statement prints itself, so that a difference shows its cause.
  const guard = (lines) =>
    `print(${JSON.stringify(lines)})\ntry:\n${indent(lines)}\nexcept Exception as error:\n    print(type(error).__name__)`;

  function statement(depth, inLoop) {
    const block = (looping = inLoop) =>
      indent([0, ...some(() => 0, 1)].map(() => statement(depth - 1, looping)).join("\n"));
    const simple = [
      () => guard(`print(repr(${expression(3)}))`),
      () => guard(`print(repr(${expression(1)}))`),
      () => guard(`${pick(["a", "b"])} = ${expression(2)}`),
      () => guard(fill(pick(CHANGES), 1).replace("~", " ")),
    ];
    const compound = [
      () => `if ${expression(0)}:\n${block()}\nelse:\n${block()}`,
      () => `for b in ${text()}:\n${block(true)}\nelse:\n${block()}`,
      () => `try:\n${block()}\n    [0][${small()}]\nexcept IndexError:\n${block()}\nfinally:\n${block()}`,
      () => `if ${expression(0)}: ${pick(["return", "yield a", ...(inLoop ? ["break", "continue"] : [])])}`,
    ];
    return pick(depth > 0 ? [...simple, ...compound] : simple)();
  }

  return () => {
    const body = [...Array.from({ length: 5 }, () => statement(2, false)), "yield a, b, l, t"].join("\n");
    return `import json, os, re, shlex\ndef main(a, b, l, t):\n${indent(body)}\nfor item in main("x y", 2, [1, "a"], {"a": 1}): print(item)\n`;
  };
}
