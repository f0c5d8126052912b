import { expect } from "chai";
import { failure } from "../../../support/fetching.js";
import { gitshop, OFFLINE, SCARTHGAP, serveGit } from "./support.js";

describe("gitsm", () => {
  let w, url;
  beforeEach(() => {
    w = gitshop();
    url = `${w.url("top", "gitsm")};branch=master`;
  });

  /** Commits submodules to a repository without cloning them. Each is `[name, path, url, commit, more settings]`. */
  function commitModules(repository, ...modules) {
    w.sh(`git init -q ${repository}`);
    let text = "";
    for (const [name, path, address, commit, more = ""] of modules) {
      text += `[submodule "${name}"]\npath = ${path}\nurl = "${address}"\n${more}\n`;
      if (commit) w.sh(`git -C ${repository} update-index --add --cacheinfo '160000,${commit},${path}'`);
    }
    return w.commit(repository, { ".gitmodules": text });
  }

  function nested() {
    const leaf = w.commit("libs/leaf", { "l.txt": "leaf" });
    w.commit("libs/leaf", { "l.txt": "later" });
    const middle = commitModules("libs/middle", ["leaf", "deep/leaf", "../leaf", leaf]);
    return commitModules("top", ["third party/m", "m", "../libs/middle", middle], ["stale", "gone", "../gone"]);
  }

  it("caches nested and relative submodules, and lays them out offline as git does", async () => {
    const SRCREV = nested();
    await w.fetch(url, { SRCREV }).download();
    w.remove("top", "libs");
    expect(await w.run(url, { SRCREV, ...OFFLINE })).to.include({ status: "cached" });
    w.sh("mv out moved");
    expect(w.read("moved/git/m/deep/leaf/l.txt")).to.equal("leaf");
    expect(w.read("moved/git/m/.git")).to.equal("gitdir: ../.git/modules/third party/m\n");
    expect(
      w.sh("cd moved/git; git status --porcelain; git submodule -q foreach --recursive 'echo $displaypath'"),
    ).to.equal("m\nm/deep/leaf");
    expect(w.sh("git -C moved/git/m config submodule.leaf.url")).to.equal(`${w.dir}/${w.clone("libs/leaf")}`);
  });

  for (const [kind, values] of [
    ["git2_", {}],
    ["gitsmshallow_", { BB_GIT_SHALLOW: "1", ...SCARTHGAP }],
  ]) {
    it(`mirrors each submodule as a ${kind} tarball`, async () => {
      const SRCREV = nested();
      await w.fetch(url, { SRCREV, ...values, BB_GENERATE_MIRROR_TARBALLS: "1" }).download();
      w.sh(`mkdir mirror; mv dl/${kind}*.tar.gz mirror; rm -rf dl top libs`);
      await w.run(url, { SRCREV, ...values, ...OFFLINE, PREMIRRORS: `gitsm://.*/.* file://${w.dir}/mirror/` });
      expect(w.read("out/git/m/deep/leaf/l.txt")).to.equal("leaf");
    });
  }

  it("ends when two repositories include each other, or one itself", async () => {
    const old = w.commit("top", { "t.txt": "old" });
    const other = commitModules("other", ["top", "top", "../top", old]);
    await w.run(url, {
      SRCREV: commitModules("top", ["other", "other", "../other", other], ["self", "self", "./", old]),
    });
    expect([w.read("out/git/other/top/t.txt"), w.read("out/git/self/t.txt")]).to.eql(["old", "old"]);
  });

  it("runs no update command, and checks out nothing for `update = none`", async () => {
    const sub = w.commit("sub", { "s.txt": "sub" });
    const modules = [
      ["a", "a", "../sub", sub, `update = !touch ${w.dir}/ran`],
      ["b", "b", `${w.dir}/sub`, sub, "update = none"],
    ];
    await w.run(url, { SRCREV: commitModules("top", ...modules) });
    expect(["out/git/a/s.txt", "out/git/b/s.txt", "ran"].map(w.has)).to.eql([true, false, false]);
  });

  it("checks out the submodules within a subpath", async () => {
    const sub = w.commit("sub", { "s.txt": "sub" });
    await w.run(`${url};subpath=in`, {
      SRCREV: commitModules("top", ["a", "in/a", "../sub", sub], ["b", "b", "../sub", sub]),
    });
    expect(["out/in/a/s.txt", "out/in/b"].map(w.has)).to.eql([true, false]);
  });

  for (const [fault, ...modules] of [
    ["a name that leads outside", ["../../../victim", "a", "../sub"]],
    ["a name within another's git directory", ["a", "a", "../sub"], ["a/hooks", "b", "../sub"]],
    ["an ext:: URL", ["a", "a", "ext::sh -c true"]],
    ["an option for a URL", ["a", "a", "--upload-pack=true:x"]],
  ]) {
    it(`refuses ${fault}`, async () => {
      const sub = w.commit("sub", { "s.txt": "sub" });
      const SRCREV = commitModules("top", ...modules.map((module) => [...module, sub]));
      expect((await w.problem(url, { SRCREV })).code).to.equal("bad-submodule");
    });
  }

  it("takes no parameter from a submodule's URL or name", async () => {
    const sub = w.commit("s;localpath=x", { "s.txt": "sub" });
    await w.run(url, { SRCREV: commitModules("top", ["a;localpath=y,z", "a", `file://${w.dir}/s;localpath=x`, sub]) });
    expect(["out/git/a/s.txt", "dl/x", "dl/y,z"].map(w.has)).to.eql([true, false, false]);
  });

  it("passes a login on to relative submodules only, and holds all to the allowed hosts", async () => {
    const web = Object.assign(await serveGit(w), { password: "secret" });
    const sub = w.commit("sub", { "s.txt": "sub" });
    const address = `gitsm://alice:secret@${web.host}/top;protocol=http;branch=master`;
    await w.run(address, { SRCREV: commitModules("top", ["a", "a", "../sub", sub]) });
    expect(w.sh("cat out/git/a/s.txt; grep -rl secret dl out || true")).to.equal("sub");
    const SRCREV = commitModules("top", ["a", "a", `http://localhost:${web.port}/sub`, sub]);
    expect((await w.problem(address, { SRCREV })).code).to.equal("host-not-allowed");
    web.close();
  });

  it("names a submodule that is missing, and cleans all of them", async () => {
    const values = { SRCREV: nested() };
    await w.fetch(url, values).download();
    w.remove(w.clone("libs/leaf"));
    expect((await failure(w.fetch(url, values).unpack(w.out)))[0].problem.message).to.include("submodule leaf");
    await w.fetch(url, values).clean();
    expect(w.sh("find dl -type f ! -name '*.lock'")).to.equal("");
  });
});
