// Feeds generated and damaged recipes to the parser and the datastore: npx tsx fuzz/metadata.js [SEED] [COUNT] [BITBAKE]
// Any error but a BbfetchError is a finding. With the path of a BitBake checkout, so is any value that differs from its.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { BbfetchError, memoryFiles, Workspace } from "../src/metadata/index.js";

const [seed = "1", count = "2000", bitbake] = process.argv.slice(2);
const NAMES = ["A", "B", "C", "K"];

const one = fc.constantFrom;
const joined = (parts, separator = "") => fc.tuple(...parts).map((texts) => texts.join(separator));
const many = (part, maxLength, separator = "") => fc.array(part, { maxLength }).map((texts) => texts.join(separator));

const conditions = fc.uniqueArray(one(":x", ":y", ":z", ":off", ":${K}"), { maxLength: 2 }).map((all) => all.join(""));
const name = joined([
  one(...NAMES.slice(0, 3)),
  conditions,
  one("", "", "", ":append", ":prepend", ":remove"),
  one("", "", "", ":off"),
]);
const piece = one(
  "a",
  "b",
  " ",
  " ",
  "x",
  "${C}",
  "${K}",
  "${NONE}",
  "${@'p q'}",
  "${@d.getVar('K') or ''}",
  "$",
  "{",
  "}",
  "\\\n",
  "'",
);
const value = many(piece, 4).map((text) => `"${text}"`);
const operator = one("=", "=", "?=", "??=", ":=", "+=", "=+", ".=", "=.");
const call = fc.oneof(
  joined([one("d.setVar('", "d.appendVar('", "d.prependVar('"), name, one("', ' v')", "', 'a')")]),
  joined([one("d.delVar('"), name, one("')")]),
  one("d.renameVar('A', 'B')", "d.renameVar('B', 'A')"),
);
const statement = fc.oneof(
  { weight: 12, arbitrary: joined([name, operator, value], " ") },
  { weight: 2, arbitrary: joined([one("A[ff]", "B[ff]"), operator, value], " ") },
  one(
    "unset A",
    "unset B",
    "unset A[ff]",
    "export A",
    'K = "k"',
    'K = "none"',
    'OVERRIDES = "z:y:x"',
    'OVERRIDES .= ":${K}"',
  ),
  call.map((line) => `python () {\n    ${line}\n}`),
);
const recipe = many(statement, 9, "\n").map((text) => `OVERRIDES = "x:k:y:z"\n${text}\n`);
const damaged = fc
  .tuple(recipe, fc.nat(), fc.nat(2), one("", '"', "\n", " ", "\\", "#", "}", "(", "=", ":", "["))
  .map(
    ([text, at, length, inserted]) =>
      text.slice(0, at % text.length) + inserted + text.slice((at % text.length) + length),
  );

const workspace = new Workspace({ files: memoryFiles({}), dialect: "colon" });

function valuesOf(text) {
  const { d, problems } = workspace.evaluate("/a.bb", { text });
  const read = (get) => {
    try {
      return get() ?? null;
    } catch (error) {
      if (error instanceof BbfetchError) return "error";
      throw error;
    }
  };
  const values = NAMES.flatMap((each) => [read(() => d.getVar(each)), read(() => d.getVarFlag(each, "ff"))]);
  return problems.length > 0 ? "error" : values;
}

const texts = fc.sample(fc.oneof({ weight: 2, arbitrary: recipe }, damaged), {
  seed: Number(seed),
  numRuns: Number(count),
});
const ours = texts.map((text) => JSON.stringify(valuesOf(text)));
console.log(`${texts.length} recipes were read without a crash`);
if (bitbake) {
  const script = fileURLToPath(new URL("bitbake-values.py", import.meta.url));
  const options = { input: JSON.stringify(texts), maxBuffer: 2 ** 30, stdio: ["pipe", "pipe", "ignore"] };
  const theirs = JSON.parse(execFileSync("python3", [script, bitbake, ...NAMES], options)).map((each) =>
    JSON.stringify(each),
  );
  const differing = [...texts.keys()].filter((index) => ours[index] !== theirs[index]?.replace(/ at 0x\w+/g, ""));
  for (const index of differing.sort((a, b) => texts[a].length - texts[b].length).slice(0, 10)) {
    console.log(`\n${texts[index]}BitBake: ${theirs[index]}\nbbfetch: ${ours[index]}`);
  }
  console.log(`${differing.length} differ from BitBake`);
  process.exitCode = differing.length > 0 ? 1 : 0;
}
