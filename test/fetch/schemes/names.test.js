import { expect } from "chai";
import { variables } from "../../support/fetching.js";
import { SourceResolver } from "../../../src/fetch/planning.js";
import { harness } from "./harness.js";

const [DAISY, DUNFELL] = [{ BB_VERSION: "1.22.0" }, { BB_VERSION: "1.46.0" }];
const REV = { SRCREV: "7" };
const P4 = { ...REV, P4PORT: "ssl:example.org:1666" };

const NAMES = [
  ["svn://example.org/svn;module=a/b", REV, "a.b_example.org_.svn_7_1.tar.gz"],
  ["svn://example.org/svn/;module=a;nopegrevision=1", REV, "a_example.org_.svn._7_0.tar.gz"],
  ["svn://me@example.org/svn;module=a;rev=r9", DUNFELL, "a_example.org_.svn_r9_.tar.gz"],
  ["svn://example.org/svn;module=a;date=20060126", REV, "a_example.org_.svn__20060126.tar.gz"],
  ["cvs://example.org/root;module=a/b;tag=v1", { SRCDATE: "20200101" }, "a.b_example.org_v1_.tar.gz"],
  ["cvs://example.org/root;module=a", { PN: "x", SRCDATE: "1", SRCDATE_x: "2" }, "a_example.org__2.tar.gz"],
  ["cvs://example.org/root;module=a;srcdate=3", { SRCDATE: "1" }, "a_example.org__3.tar.gz"],
  ["cvs://example.org/r;module=a;fullpath=1;norecurse=1", { DATE: "4" }, "a_example.org__4_norecurse_fullpath.tar.gz"],
  ["hg://example.org/hg;module=a", REV, "hg/a_example.org_.hg"],
  ["hg://example.org/hg/;module=a", { ...REV, ...DAISY }, "a_example.org_.hg._7.tar.gz"],
  ["bzr://example.org/a/b", REV, "bzr_example.org_.a.b_7.tar.gz"],
  ["osc://example.org/home:me;module=a;rev=3", REV, "a_home:me_3.tar.gz"],
  ["osc://example.org/Base;module=a", { ...REV, ...DUNFELL }, "a_.Base_7.tar.gz"],
  ["p4://me:pw@Depot/a/...", P4, "ssl.example.org.1666_Depot.a__7.tar.gz"],
  ["p4://depot/a;module=b/c/...", P4, "ssl.example.org.1666_depot.a--b.c_b.c_7.tar.gz"],
  ["p4://depot/a/...", { ...P4, ...DUNFELL }, "ssl.example.org.1666_depot.a_7.tar.gz"],
  ["repo://example.org/a/manifest", {}, "repo_example.org.a.manifest_default.xml_master.tar.gz"],
  ["repo://example.org/m;manifest=small;branch=v1", {}, "repo_example.org.m_small.xml_v1.tar.gz"],
  ["sftp://example.org/~/a%2Bb.txt", {}, "a+b.txt"],
  ["ssh://example.org/a/b/", {}, "b"],
  ["s3://bucket/a.txt;downloadfilename=b%20c", {}, "b%20c"],
  ["gs://bucket/a.txt;downloadfilename=b%20c", DUNFELL, "b c"],
  ["az://example.org/container/a.txt", {}, "a.txt"],
];

// No client may be started for these, so each is one that only fails.
const NO_CLIENTS = Object.fromEntries(
  ["svn", "cvs", "hg", "bzr", "osc", "p4", "repo", "sftp", "ssh", "s3", "gs"].map((name) => [
    `FETCHCMD_${name}`,
    "false",
  ]),
);

const REFUSALS = [
  ["svn://127.0.0.1/r", "missing-parameter"],
  ["svn://127.0.0.1/r;module=../a", "path-escape"],
  ["svn://127.0.0.1/r;module=a;path_spec=/a", "path-escape"],
  ["svn://127.0.0.1/../../r;module=a", "path-escape"],
  ["svn://127.0.0.1/r;module=a;protocol=http://localhost/", "invalid-parameter"],
  ["svn://127.0.0.1/r;module=a;protocol=svn+ssh;transportuser=localhost/", "malformed-url"],
  ["svn://127.0.0.1/r;module=a;protocol=svn+ssh;ssh=-V", "invalid-parameter"],
  ["svn:///localhost/r;module=a;protocol=http", "malformed-url"],
  ["svn://127.0.0.1/r;module=a;date=1}:{2", "invalid-parameter"],
  ["cvs:///r;method=dir;module=-h", "invalid-parameter"],
  ["cvs:///r;method=dir;module=a;localdir=../b", "path-escape"],
  ["cvs:///r;method=dir;module=a;tag=/../../b", "path-escape"],
  ["cvs://127.0.0.1/r;module=a;port=@localhost", "malformed-url"],
  ["cvs://127.0.0.1/r;module=a;method=ext:localhost", "invalid-parameter"],
  ["cvs://-V@127.0.0.1/r;module=a;method=ext", "malformed-url"],
  ["hg://127.0.0.1/r;module=../a", "path-escape"],
  ["hg://-V@127.0.0.1/r;module=a;protocol=ssh", "malformed-url"],
  ["bzr://127.0.0.1/../../a", "path-escape"],
  ["osc://127.0.0.1/Base;module=-h", "invalid-parameter"],
  ["osc://127.0.0.1/a/b;module=c", "malformed-url"],
  ["p4://depot/a/...;module=b", "invalid-parameter"],
  ["p4://depot/a;module=/b", "invalid-parameter"],
  ["repo://127.0.0.1/m;manifest=a/../b", "path-escape"],
  ["sftp://127.0.0.1/a;downloadfilename=../b", "path-escape"],
  ["sftp://127.0.0.1/a%0Apwd", "malformed-url"],
  ["sftp://127.0.0.1/a;protocol=git", "invalid-parameter"],
  ["ssh://-V@127.0.0.1/a", "malformed-url"],
  ["ssh://127.0.0.1/", "path-escape"],
  ["gs://127.0.0.1/a*", "malformed-url"],
];

const REMOTE = [
  ...["svn", "cvs", "hg", "osc"].map((type) => `${type}://localhost/r;module=a`),
  ...["bzr", "repo", "sftp", "ssh", "s3", "gs"].map((type) => `${type}://localhost/a`),
  "p4://depot/a/...",
];

describe("version-control and storage URLs", () => {
  for (const [url, values, name] of NAMES) {
    it(`names ${url} ${name}`, () => {
      const resolver = new SourceResolver(variables({ DL_DIR: "/dl", ...values }), { exists: () => false, cwd: "/" });
      expect(resolver.resolve(url).localpath).to.equal(`/dl/${name}`);
    });
  }

  for (const [url, code] of REFUSALS) {
    it(`refuses ${url}`, async () => {
      expect((await harness({ ...NO_CLIENTS, ...REV, REPO_URL: "/tool" }).problem(url)).code).to.equal(code);
    });
  }

  for (const url of REMOTE) {
    it(`holds ${url} to the network rules`, async () => {
      const h = harness({ ...NO_CLIENTS, ...REV, P4PORT: "localhost:1666" });
      for (const call of ["download", "check"]) {
        expect((await h.problem(url, {}, call)).code).to.equal("host-not-allowed");
        expect((await h.problem(url, { BB_NO_NETWORK: "1" }, call)).code).to.equal("network-disabled");
      }
    });
  }

  it("names the package of a missing client", async () => {
    const h = harness(REV);
    h.environment.PATH = h.dir;
    const problem = await h.problem("svn://127.0.0.1/r;module=a");
    expect(problem.code).to.equal("missing-client");
    expect(problem.hint).to.include("subversion");
  });
});
