import { existsSync, readFileSync } from "node:fs";
import { expect } from "chai";
import { needs } from "../../../support/clients.js";
import { reply } from "../../../support/web.js";
import { gitshop, OFFLINE, serveGit } from "./support.js";

describe("gitannex", () => {
  let w, url, SRCREV, incomplete;
  before(function () {
    needs(this, "git-annex");
    w = gitshop();
    [SRCREV, incomplete] = w
      .sh(
        `git init -q r; cd r; mkdir d; git annex init -q
      printf locked > 'd/a b.bin'; printf unlocked > u.bin; cp u.bin v.bin; git annex add -q .; git annex unlock -q u.bin v.bin
      git commit -qm one; git rev-parse HEAD
      ln -s .git/annex/objects/00/00/SHA1--${"0".repeat(40)}/SHA1--${"0".repeat(40)} lost; git add lost
      git commit -qnm two; git rev-parse HEAD`,
      )
      .split("\n");
    url = `${w.url("r", "gitannex")};branch=master`;
  });
  beforeEach(() => w.remove("dl", "out"));

  const expectContent = () =>
    expect(["d/a b.bin", "u.bin", "v.bin"].map((name) => w.read(`out/git/${name}`))).to.eql([
      "locked",
      "unlocked",
      "unlocked",
    ]);

  for (const [kind, values] of Object.entries({
    full: { BB_ALLOWED_NETWORKS: "" },
    shallow: { BB_GIT_SHALLOW: "1" },
  })) {
    it(`has the content after an offline unpack from a ${kind} tarball`, async () => {
      await w.fetch(url, { SRCREV, BB_GENERATE_MIRROR_TARBALLS: "1", ...values }).download();
      w.sh("rm -rf dl/git2; mv r away");
      await w.run(url, { SRCREV, ...values, ...OFFLINE }).finally(() => w.sh("mv away r"));
      expectContent();
      expect(w.sh("git -C out/git status --porcelain; find dl out -type d ! -perm -u+w")).to.equal("");
    });
  }

  it("gets the content over HTTP", async () => {
    const web = await serveGit(w);
    web.before = ({ url: path }, response) => {
      const file = w.dir + decodeURIComponent(path);
      if (!path.includes("/annex/")) return false;
      reply(response, ...(existsSync(file) ? [200, readFileSync(file)] : [404]));
      return true;
    };
    await w.run(`gitannex://${web.host}/r;protocol=http;branch=master`, { SRCREV }).finally(web.close);
    expectContent();
  });

  it("names a file whose content nobody has", async () => {
    const problem = await w.problem(url, { SRCREV: incomplete });
    expect([problem.code, problem.message.includes("content of lost")]).to.eql(["missing-content", true]);
  });
});
