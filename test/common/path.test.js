import { posix } from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { isWithin, resolve } from "../../src/common/path.js";

describe("portable paths", () => {
  it("resolves as node:path does", () => {
    const part = fc.array(fc.constantFrom("a", "b.c", ".", "..", "", "...")).map((parts) => parts.join("/"));
    const property = fc.property(fc.array(part), (parts) => {
      expect(resolve("/base", ...parts)).to.equal(posix.resolve("/base", ...parts));
    });
    fc.assert(property, { seed: 1 });
  });

  it("does not take a longer name for a subdirectory", () => {
    expect(["/a", "/a/b", "/ab"].map((path) => isWithin("/a", path))).to.deep.equal([true, true, false]);
  });
});
