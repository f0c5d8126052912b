import { expect } from "chai";
import { SourceResolver } from "../../../../src/fetch/planning.js";
import { variables } from "../../../support/fetching.js";

const [A, B] = ["a".repeat(40), "b".repeat(40)];

function resolve(url, values = {}) {
  return new SourceResolver(variables({ DL_DIR: "/dl", SRCREV: A, ...values }), { exists: () => false }).resolve(url);
}

describe("git: names", () => {
  for (const [url, name, values] of [
    ["git://me@example.org:8080/a/b.git;protocol=ssh", "example.org.8080.a.b.git"],
    ["gitsm:///srv/a%20b(c)*", "srv.a_b_c_."],
    ["git:///srv/a%20b(c)", "srv.a_b(c)", { BB_VERSION: "2.0.0" }],
    ["git:///srv/a%20b", ".srv.a b", { BB_VERSION: "1.22.0" }],
    ["git://example.org/r;rebaseable=1;name=x,y;branch=p,q", `example.org.r_${A}_${B}`, { SRCREV_y: B }],
  ]) {
    it(`keeps ${url} as ${name}`, () => {
      expect(resolve(url, values)).to.deep.include({
        localpath: `/dl/git2/${name}`,
        mirrorTarballs: [`git2_${name}.tar.gz`],
      });
    });
  }

  for (const [url, name, values] of [
    ["git://h/r;branch=a/b", "gitshallow_h.r_aaaaaaa-1_a.b"],
    ["gitsm://h/r;nobranch=1;bareclone=1", "gitsmshallow_h.r_bare_aaaaaaa-1"],
    ["git://h/r;branch=m;tag=v1", "gitshallow_h.r_aaaaaaa-1_m_refs.tags.v1"],
    [
      "git://h/r;branch=m",
      "gitshallow_h.r_v1_v2_aaaaaaa_m",
      { BB_GIT_SHALLOW_DEPTH: "", BB_GIT_SHALLOW_REVS: "v2 v1" },
    ],
    ["git://h/r;branch=m", "gitshallow_h.r_aaaaaaa-1_a.ALL_m", { BB_GIT_SHALLOW_EXTRA_REFS: "refs/heads/a/*" }],
    [
      "git://h/r;name=y,x;branch=q,p",
      "gitshallow_h.r_aaaaaaa-1_bbbbbbb-5_p_q",
      { SRCREV_y: B, BB_GIT_SHALLOW_DEPTH_y: "5" },
    ],
    ["git://h/r;branch=m", "git2_h.r", { BB_GIT_SHALLOW_DEPTH: "0" }],
  ]) {
    it(`prefers ${name}.tar.gz for a shallow ${url}`, () => {
      expect(resolve(url, { BB_GIT_SHALLOW: "1", ...values }).mirrorTarballs[0]).to.equal(`${name}.tar.gz`);
    });
  }

  it("warns of what it assumes", () => {
    const codes = (url, values) => resolve(url, values).warnings.map(({ code }) => code);
    expect(codes("git://example.org/r", { SRCREV: undefined })).to.eql(["missing-branch", "missing-revision"]);
    expect(codes("git://example.org/r;nobranch=1")).to.eql([]);
    expect(codes("git://github.com/o/r;branch=main")).to.eql(["retired-protocol"]);
  });

  for (const [url, code, values] of [
    ["git://h/r;name=a,b;branch=x", "invalid-parameter"],
    ["git://h/r;usehead=1", "invalid-parameter"],
    ["git://h/r;branch=x", "missing-revision", { SRCREV: "INVALID" }],
    ["git://h/r;branch=x", "invalid-value", { BB_GIT_SHALLOW: "1", BB_GIT_SHALLOW_DEPTH: "-1" }],
    ["git:///..", "path-escape"],
  ]) {
    it(`refuses ${url} with ${code}`, () => {
      expect(() => resolve(url, values))
        .to.throw()
        .with.property("code", code);
    });
  }
});
