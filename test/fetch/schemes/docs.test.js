import { expect } from "chai";
import { readFileSync } from "node:fs";
import { BUILT_IN_SCHEMES, COMMON_PARAMETERS } from "../../../src/fetch/planning.js";

const [OVERVIEW, ...SECTIONS] = readFileSync(new URL("../../../docs/fetchers.md", import.meta.url), "utf8").split(
  /^## /m,
);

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

function expectTable(heading, parameters = []) {
  const section = SECTIONS.find((text) => text.startsWith(`${heading}\n`));
  const rows = parameters.map(({ name, obsolete, required, description }) => [
    `\`${name}\`${obsolete ? " †" : ""}`,
    (required ? "Required. " : "") + description,
  ]);
  expect(section, heading).to.be.a("string");
  expect(rowsOf(section, "Parameter")).to.eql(rows);
}

describe("docs/fetchers.md", () => {
  it("has the parameters of every scheme", () => expectTable("Parameters of every scheme", COMMON_PARAMETERS));

  for (const { names, parameters, client } of BUILT_IN_SCHEMES) {
    it(`describes ${names.join(", ")} as declared, or links to the page that does`, () => {
      const heading = names.map((name) => `\`${name}\``).join(", ");
      const rows = names.map((name) => rowsOf(OVERVIEW, "Scheme").find(([schemes]) => schemes.includes(`\`${name}\``)));
      expect(rows).not.to.include(undefined);
      const [row] = rows;
      if (row[0].includes(".md)")) return;
      if (client) expect(row[2]).to.include(client.debianPackage.split(",")[0]);
      expectTable(heading, parameters);
    });
  }
});
