import { expect } from "chai";
import { readFileSync } from "node:fs";
import { PACKAGE_SCHEMES } from "../../../../src/fetch/schemes/packages/index.js";

describe("docs/packages.md", () => {
  const sections = readFileSync(new URL("../../../../docs/packages.md", import.meta.url), "utf8").split(/^## /m);

  for (const { names, parameters } of PACKAGE_SCHEMES) {
    it(`lists the parameters that ${names[0]}:// declares`, () => {
      const section = sections.find((text) => text.startsWith(`${names[0]}\n`));
      const [table] = /^\| Parameter .*?\n\n/ms.exec(section);
      const rows = Array.from(table.matchAll(/^\| `(\w+)` +\| (.*?) +\|$/gm), ([, name, meaning]) => [name, meaning]);
      const declared = parameters.map(({ name, required, description }) => [
        name,
        (required ? "Required. " : "") + description,
      ]);
      expect(rows).to.eql(declared);
    });
  }
});
