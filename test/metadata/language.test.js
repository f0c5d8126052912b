// Each section of a fixture is a recipe that starts with `=== title`. Further files follow `--- path`.
//   # expect NAME: "value"            or null; NAME may be NAME[flag]
//   # expect NAME: error CODE at line N
//   # expect problem CODE at line N   for a fault while the recipe is read
import { readdirSync, readFileSync } from "node:fs";
import { expect } from "chai";
import { memoryFiles, Workspace } from "../../src/metadata/index.js";

const FIXTURES = new URL("fixtures/", import.meta.url);
const RECIPE = "case_1.0.bb";

function readCases(name) {
  const sections = readFileSync(new URL(name, FIXTURES), "utf8").split(/^=== /m).slice(1);
  return sections.map((section) => {
    const [first, ...others] = section.split(/^--- /m).map((part) => /^(.*)\n([^]*)$/.exec(part).slice(1));
    const files = [[RECIPE, first[1]], ...others].map(([path, text]) => [`/layer/${path}`, text]);
    return { title: first[0], text: first[1], files: Object.fromEntries(files) };
  });
}

function outcome(d, subject, withLine) {
  const [, name, flag] = /^(.+?)(?:\[(.+)\])?$/.exec(subject);
  try {
    return JSON.stringify((flag ? d.getVarFlag(name, flag) : d.getVar(name)) ?? null);
  } catch (error) {
    return `error ${error.code}${withLine ? ` at line ${error.position?.line}` : ""}`;
  }
}

for (const fixture of readdirSync(FIXTURES)) {
  describe(`the language: ${fixture.replace(".cases", "")}`, () => {
    for (const { title, text, files } of readCases(fixture)) {
      it(title, () => {
        const { d, problems } = new Workspace({ files: memoryFiles(files), cwd: "/layer" }).evaluate(RECIPE);
        const values = [...text.matchAll(/^# expect (\S+): (.*)$/gm)];
        const faults = [...text.matchAll(/^# expect problem (.*)$/gm)].map(([, fault]) => fault);
        expect(values.length + faults.length).to.be.above(0);
        expect(problems.map(({ code, line }) => `${code} at line ${line}`)).to.deep.equal(faults);
        for (const [, subject, wanted] of values) {
          expect(outcome(d, subject, wanted.includes(" at line ")), subject).to.equal(wanted);
        }
      });
    }
  });
}
