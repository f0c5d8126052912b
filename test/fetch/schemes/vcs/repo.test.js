import { expect } from "chai";
import { fileURLToPath } from "node:url";
import { needs } from "../../../support/clients.js";
import { scratch, sh, writeFiles } from "../../../support/scratch.js";
import { daemon } from "../../../support/web.js";
import { harness, OFFLINE, tree } from "../harness.js";

const STAND_IN = `"${process.execPath}" "${fileURLToPath(new URL("repo-stand-in.js", import.meta.url))}"`;

/** A clone of repo's own repository, to run these tests on in place of the stand-in. */
const REAL = process.env.BBFETCH_TEST_REPO;
const CLIENT = REAL
  ? { FETCHCMD_repo: `${REAL}/repo`, REPO_URL: REAL }
  : { FETCHCMD_repo: STAND_IN, REPO_URL: "/tool" };

function manifest(fetch, path, extra = "") {
  const project = `<project name="app" path="${path}" revision="master" remote="r" ${extra}/>`;
  return `<manifest><remote name="r" fetch="${fetch}"/>${project}</manifest>`;
}

describe("repo://", () => {
  let server, url, h;
  before(async function () {
    needs(this, "git");
    const dir = scratch();
    const args = (port) => ["--listen=127.0.0.1", `--port=${port}`, "--export-all", `--base-path=${dir}`];
    server = await daemon(`${sh(dir, "git --exec-path")}/git-daemon`, args);
    url = `repo://${server.host}/manifests`;
    writeFiles(dir, {
      "app/f": "one",
      "manifests/default.xml": manifest(".", "app"),
      "manifests/deep.xml": manifest(`git://${server.host}`, "src/app"),
      "manifests/far.xml": manifest(`git://localhost:${server.port}`, "app"),
      "manifests/nested.xml": manifest(".", "app", 'sync-s="true"'),
    });
    const commit = "git init -qb master; git add .; git -c user.name=test -c user.email=test@example.org commit -qm 1";
    sh(dir, `cd app; ${commit}; cd ../manifests; ${commit}; git branch stable`);
  });
  after(() => server?.stop());
  beforeEach(() => (h = harness(CLIENT)));

  it("syncs the default manifest, works offline and cleans", async () => {
    expect(await h.run(url)).to.eql({ "repo/app/f": "one" });
    expect(await h.run(url, OFFLINE)).to.eql({ "repo/app/f": "one" });
    await h.fetch(url).clean();
    expect(tree(h.dl)).to.eql({});
  });

  it("takes a manifest, a branch and scmdata", async () => {
    const files = await h.run(`${url};manifest=deep;branch=stable;scmdata=keep`);
    expect(files).to.have.keys("repo/.repo/", "repo/src/app/.git/", "repo/src/app/f");
  });

  it("holds the manifest's remotes, and repo's own code, to the network rules", async () => {
    expect((await h.problem(`${url};manifest=far`)).message).to.include("localhost is not in BB_ALLOWED_NETWORKS");
    expect((await h.problem(`${url};manifest=nested`)).code).to.equal("host-not-allowed");
    expect((await h.problem(url, { REPO_URL: `localhost:tool` })).hint).to.include("REPO_URL");
  });

  it("checks the manifest's branch", async () => {
    expect(await h.check(`${url};branch=stable`)).to.equal("available");
    expect((await h.problem(`${url};branch=other`, {}, "check")).code).to.equal("client-failed");
  });
});
