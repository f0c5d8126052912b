// Each section of a fixture is a recipe that starts with `=== title`. Further files follow `--- path`.
import { readdirSync, readFileSync } from "node:fs";
import { expectCase } from "../support/language.js";

const FIXTURES = new URL("fixtures/", import.meta.url);

for (const fixture of readdirSync(FIXTURES)) {
  describe(`the language: ${fixture.replace(".cases", "")}`, () => {
    for (const section of readFileSync(new URL(fixture, FIXTURES), "utf8").split(/^=== /m).slice(1)) {
      const [[title, text], ...others] = section.split(/^--- /m).map((part) => /^(.*)\n([^]*)$/.exec(part).slice(1));
      it(title, () => expectCase(text, others));
    }
  });
}
