import { expect } from "chai";
import fc from "fast-check";
import { formatUrl, parseUrl, unquote } from "../../../src/fetch/planning.js";
import { fetchBehaviour } from "../../../src/releases/fetching.js";

function parts(url, release = "wrynose") {
  const { type, host, path, user, password, params } = parseUrl(url, fetchBehaviour(release));
  return [type, host, path, user, password, { ...params }];
}

describe("URLs", () => {
  it("splits a URL into its parts", () => {
    expect(parts("git://me:p@ss@example.org:22/a%20b.git;branch=x=y;;nobranch=1")).to.eql([
      ...["git", "example.org:22", "/a b.git", "me", "p@ss"],
      { branch: "x=y", nobranch: "1" },
    ]);
    expect(parts("file://getty@.service;a=b")).to.eql(["file", "", "getty@.service", "", "", { a: "b" }]);
    expect(parts("git:///srv/r")).to.eql(["git", "", "/srv/r", "", "", {}]);
  });

  it("follows the release on queries, case, bare hosts and bare parameters", () => {
    expect(parts("http://Example.org/get?a=1#f").slice(1, 3)).to.eql(["example.org", "/get"]);
    expect(parts("http://Example.org/get?a=1#f", "scarthgap").slice(1, 3)).to.eql(["Example.org", "/get?a=1#f"]);
    expect(parts("cvs://ROOT;module=m", "scarthgap").slice(1, 3)).to.eql(["ROOT", "/"]);
    expect(parts("cvs://ROOT;module=m", "daisy").slice(1, 3)).to.eql(["", "ROOT"]);
    expect(parts("http://h/p;flag")[5]).to.eql({ flag: "" });
    expect(() => parts("http://h/p;flag", "scarthgap")).to.throw("has no `=`");
  });

  it("refuses what is no URL", () => {
    for (const url of ["", "a.patch", "http://", "http:/x", "file://;a=b"])
      expect(() => parts(url)).to.throw("valid URL");
  });

  it("treats no parameter name as special", () => {
    const { params } = parseUrl("http://h/p;__proto__=x");
    expect([params.__proto__, params.constructor]).to.eql(["x", undefined]);
  });

  it("decodes and encodes as Python does", () => {
    expect(unquote("%C3%A9%zz%ff+%")).to.equal("é%zz\ufffd+%");
    expect(formatUrl({ type: "http", host: "h", path: "//a+b//é~?(" })).to.equal("http://h/a%2Bb/%C3%A9~%3F%28");
  });

  it("reads back whatever it writes", () => {
    const word = fc.stringMatching(/^[a-z][a-z0-9.-]{0,8}$/);
    const segment = fc.string({ unit: "binary", minLength: 1 }).filter((text) => !text.includes("/"));
    const url = fc.record({
      type: fc.constantFrom("http", "git", "svn"),
      host: word,
      path: fc.array(segment).map((segments) => `/${segments.join("/")}`),
      user: word,
      password: fc.stringMatching(/^[a-z:@%]*$/),
      params: fc.dictionary(word, fc.stringMatching(/^[^;]*$/)),
    });
    const property = fc.property(url, fc.constantFrom("daisy", "scarthgap", "wrynose"), (given, release) => {
      const { type, host, path, user, password, params } = given;
      expect(parts(formatUrl(given), release)).to.eql([type, host, path, user, password, { ...params }]);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
