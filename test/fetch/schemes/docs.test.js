import { expect } from "chai";
import { readFileSync } from "node:fs";
import { BUILT_IN_SCHEMES, COMMON_PARAMETERS } from "../../../src/fetch/planning.js";

function sectionsOf(page) {
  return readFileSync(new URL(`../../../docs/${page}`, import.meta.url), "utf8").split(/^## /m);
}

function rowsOf(text, firstHeading) {
  const table = text.split("\n\n").find((block) => block.startsWith(`| ${firstHeading} `)) ?? "";
  return table
    .trim()
    .split("\n")
    .slice(2)
    .map((row) =>
      row
        .split("|")
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
}

function expectTable(page, heading, parameters = []) {
  const section = sectionsOf(page).find((text) => text.startsWith(`${heading}\n`));
  const rows = parameters.map(({ name, obsolete, required, description }) => [
    `\`${name}\`${obsolete ? " †" : ""}`,
    (required ? "Required. " : "") + description,
  ]);
  expect(section, heading).to.be.a("string");
  expect(rowsOf(section, "Parameter")).to.eql(rows);
}

describe("the docs of the schemes", () => {
  it("have the parameters of every scheme", () =>
    expectTable("fetchers.md", "Parameters of every scheme", COMMON_PARAMETERS));

  for (const { names, parameters, client } of BUILT_IN_SCHEMES) {
    it(`describe ${names.join(", ")} as declared`, () => {
      const overview = rowsOf(sectionsOf("fetchers.md")[0], "Scheme");
      const rows = names.map((name) => overview.find(([schemes]) => schemes.includes(`\`${name}\``)));
      expect(rows).not.to.include(undefined);
      const [[link, , needed]] = rows;
      const page = /\((\w+\.md)/.exec(link)?.[1];
      if (page) return expectTable(page, page === "git.md" ? "Parameters" : names[0], parameters);
      if (client) expect(needed).to.include(client.debianPackage.split(",")[0]);
      expectTable("fetchers.md", names.map((name) => `\`${name}\``).join(", "), parameters);
    });
  }
});
