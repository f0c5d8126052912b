import { expect } from "chai";
import { gitshop, OFFLINE, SCARTHGAP } from "./support.js";

describe("git: shallow tarballs", () => {
  let w, url, SRCREV;
  before(() => {
    w = gitshop();
    // a - b - c - merge - d - later, with `x` branching from a and joining at merge, and `old` at b.
    SRCREV = w.sh(`git init -q r; cd r; c() { echo $1 > $1; git add $1; git commit -qm $1; git tag -am $1 t$1; }
      c a; git branch topic; c b; git branch old; c c; git checkout -q topic; c x; git checkout -q master
      git merge -q -m merge topic; c d; git rev-parse HEAD; c later`);
    url = `${w.url("r")};branch=master`;
  });
  beforeEach(() => w.remove("dl", "out", "m"));

  const settings = (values) => ({ SRCREV, BB_GIT_SHALLOW: "1", BB_GENERATE_SHALLOW_TARBALLS: "1", ...values });
  const subjects = (refs = "HEAD") => w.sh(`git -C out/git log --format=%s ${refs} | sort | xargs`);

  /** Makes the tarball, and unpacks from it alone. */
  async function roundTrip(address, values) {
    await w.fetch(address, settings(values)).download();
    w.sh("mkdir m; mv dl/gitshallow_*.tar.gz m; rm -rf dl");
    const result = await w.run(
      address,
      settings({ ...values, ...OFFLINE, PREMIRRORS: `git://.*/.* file://${w.dir}/m/` }),
    );
    expect([result.from.place, w.has(w.clone("r"))]).to.eql(["premirror", false]);
    w.sh("git -C out/git fsck --no-dangling");
  }

  for (const [values, expected] of [
    [{}, "d"],
    [{ BB_GIT_SHALLOW_DEPTH: "3" }, "c d merge x"],
    [{ BB_GIT_SHALLOW_DEPTH: "0", BB_GIT_SHALLOW_REVS: "tb" }, "c d merge x"],
    [SCARTHGAP, "d"],
    [{ ...SCARTHGAP, BB_GIT_SHALLOW_DEPTH_default: "3" }, "a c d merge x"],
    [{ ...SCARTHGAP, BB_GIT_SHALLOW_DEPTH: "0", BB_GIT_SHALLOW_REVS: "tb" }, "a b c d merge x"],
    [{ ...SCARTHGAP, BB_GIT_SHALLOW_DEPTH: "50" }, "a b c d merge x"],
  ]) {
    it(`holds ${expected} with ${JSON.stringify(values)}`, async () => {
      await roundTrip(url, values);
      expect(subjects("--all")).to.equal(expected);
      expect(w.sh("git -C out/git status -sb")).to.equal("## master...origin/master");
    });
  }

  for (const [release, values] of Object.entries({ wrynose: {}, scarthgap: SCARTHGAP })) {
    it(`keeps extra refs in ${release}, and fails without one`, async () => {
      await roundTrip(`${w.url("r")};nobranch=1`, {
        ...values,
        BB_GIT_SHALLOW_EXTRA_REFS: "refs/heads/ol* refs/tags/tx",
      });
      expect([subjects("origin/old"), subjects("tx"), subjects("refs/shallow/default")]).to.eql(["b", "x", "d"]);
      const problem = await w.problem(url, settings({ ...values, BB_GIT_SHALLOW_EXTRA_REFS: "refs/heads/gone" }));
      expect(problem.code).to.equal("revision-not-found");
    });
  }

  it("needs no clone in the newest release, and still verifies the tag", async () => {
    await w.run(`${url};tag=td`, { SRCREV, BB_GIT_SHALLOW: "1" });
    expect([w.sh("git -C out/git describe"), w.has(w.clone("r"))]).to.eql(["td", false]);
    expect((await w.problem(`${url};tag=tc`, { SRCREV, BB_GIT_SHALLOW: "1" })).code).to.equal("tag-mismatch");
  });

  it("is made from a clone that is there, which checkouts then prefer", async () => {
    await w.fetch(url, { SRCREV }).download();
    await w.run(url, settings());
    expect(subjects()).to.equal("a b c d merge x");
    w.remove("dl/git2");
    await w.run(url, settings());
    expect(subjects()).to.equal("d");
  });

  it("clones if the server gives out no commit by its hash", async () => {
    w.write({ old: '[protocol]\nversion = 0\n[uploadpack]\nhideRefs = "refs/tags"' });
    await w.run(url, settings({ GIT_CONFIG_GLOBAL: `${w.dir}/old` }));
    expect([w.has(w.clone("r")), w.sh("ls dl/gitshallow_*.tar.gz | wc -l")]).to.eql([true, "1"]);
  });

  it("does not take a damaged tarball for the source", async () => {
    w.write({ [`dl/gitshallow_${w.name("r")}_${SRCREV.slice(0, 7)}-1_master.tar.gz`]: "<html>" });
    expect(await w.run(url, settings())).to.include({ status: "fetched" });
    expect(subjects()).to.equal("d");
  });
});
