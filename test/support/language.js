// Checks a recipe against the expectations that its comments hold:
//   # expect NAME: "value"            or null; NAME may be NAME[flag]
//   # expect NAME: error CODE at line N
//   # expect problem CODE at line N   for a fault while the recipe is read
import { expect } from "chai";
import { memoryFiles, Workspace } from "../../src/metadata/index.js";

function outcome(d, subject, withLine) {
  const [, name, flag] = /^(.+?)(?:\[(.+)\])?$/.exec(subject);
  try {
    return JSON.stringify((flag ? d.getVarFlag(name, flag) : d.getVar(name)) ?? null);
  } catch (error) {
    return `error ${error.code}${withLine ? ` at line ${error.position?.line}` : ""}`;
  }
}

/** `others` are pairs of a path and a text, for the files beside the recipe. */
export function expectCase(text, others = []) {
  const files = memoryFiles(Object.fromEntries(others.map(([path, content]) => [`/layer/${path}`, content])));
  const { d, problems } = new Workspace({ files, cwd: "/layer" }).evaluate("case_1.0.bb", { text });
  const values = [...text.matchAll(/^# expect (\S+): (.*)$/gm)];
  const faults = [...text.matchAll(/^# expect problem (.*)$/gm)].map(([, fault]) => fault);
  expect(values.length + faults.length).to.be.above(0);
  expect(problems.map(({ code, line }) => `${code} at line ${line}`)).to.deep.equal(faults);
  for (const [, subject, wanted] of values)
    expect(outcome(d, subject, wanted.includes(" at line ")), subject).to.equal(wanted);
}
