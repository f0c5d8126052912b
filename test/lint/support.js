import { expect } from "chai";
import { lint } from "../../src/lint/lint.js";
import { memoryFiles, Workspace } from "../../src/metadata/index.js";
import { digest } from "../support/fetching.js";

export const [A, B] = ["a", "b"].map((content) => digest(content));
export const MD5 = digest("a", "md5");
export const COMMIT = digest("a", "sha1");

export const URL = "https://example.org";
export const GIT = "git://example.org/r;protocol=https;branch=main";
export const RECIPE = "demo_1.0.bb";
export const SKIPPED = 'python () {\n    raise bb.parse.SkipRecipe("for another machine")\n}';

export const LAYER = {
  "conf/layer.conf": 'BBPATH .= ":${LAYERDIR}"\nBBFILES += "${LAYERDIR}/*.bb ${LAYERDIR}/*.bbappend"\n',
};

/** A recipe's lines, or files by name, as files. */
export function filesOf(given) {
  const entries = Object.entries(Array.isArray(given) ? { [RECIPE]: given } : given);
  return Object.fromEntries(entries.map(([name, text]) => [name, Array.isArray(text) ? `${text.join("\n")}\n` : text]));
}

/** Lints a layer in memory. `only` names the recipes, which are otherwise all. */
export function findings(given, { only, define, dialect, ...options } = {}) {
  const files = { ...LAYER, ...filesOf(given) };
  const inLayer = Object.fromEntries(Object.entries(files).map(([name, text]) => [`/layer/${name}`, text]));
  const workspace = new Workspace({ files: memoryFiles(inLayer), layers: ["/layer"], cwd: "/layer", define, dialect });
  return lint(workspace, only ?? Object.keys(files).filter((name) => name.endsWith(".bb")), options);
}

/** `LINE:COLUMN` in the usual recipe, and `FILE:LINE:COLUMN` elsewhere. */
export function placeOf({ file, line, column }) {
  return `${file.slice("/layer/".length)}:${line}:${column}`.replace(`${RECIPE}:`, "");
}

/**
 * The tests of one rule. Each case of `bad` is its files, the places of the rule's findings, and if it likes, a pattern
 * for the first of them, written as `SEVERITY: MESSAGE (HINT)`. Each case of `good` has no finding of any rule.
 */
export function describeRule(rule, { bad, good }) {
  describe(`lint rule ${rule}`, () => {
    for (const [title, [files, places, pattern = /./]] of Object.entries(bad)) {
      it(`reports ${title}`, () => {
        const found = findings(files).filter((finding) => finding.rule === rule);
        expect(found.map(placeOf)).to.deep.equal(places);
        expect(`${found[0].severity}: ${found[0].message} (${found[0].hint})`).to.match(pattern);
      });
    }
    for (const [title, files] of Object.entries(good)) {
      it(`accepts ${title}`, () => expect(findings(files)).to.deep.equal([]));
    }
  });
}
