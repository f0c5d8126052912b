import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { expect } from "chai";
import { VERSION } from "../../src/common/version.js";
import { bbfetch, PROJECT, run } from "../support/command.js";
import { scratch } from "../support/scratch.js";
import { serve } from "../support/web.js";

const node = (script, args, cwd) => run(process.execPath, [PROJECT + script, ...args], { cwd });

describe("the examples", () => {
  it("npm start shows a premirror hit, a verified download and a checkout", async () => {
    const { status, stdout, stderr } = await node("scripts/demo.js", [], scratch());
    expect(status, stderr).to.equal(0);
    expect(stderr)
      .to.match(/phrases.* from premirror/)
      .and.match(/greeter.* from upstream/)
      .and.contain("3 cached, 0 fetched");
    expect(stdout).to.contain("work/notes-0.3+git/git/README");
  });

  it("the recipes of real releases have no findings", async () => {
    const { status, stdout } = await bbfetch(PROJECT, "lint recipes/*.bb --format json");
    expect([status, JSON.parse(stdout)]).to.deep.equal([0, []]);
  });

  it("history.js", async () => {
    const cwd = scratch({ "a_1.bb": 'A ??= "x"\nA = "${PV}"\n' });
    expect((await node("examples/history.js", ["a_1.bb", "A"], cwd)).stdout).to.equal(
      `A = 1\n  ${cwd}/a_1.bb:1: A ??= "x" (no effect)\n  ${cwd}/a_1.bb:2: A = "\${PV}"\n`,
    );
  });

  it("shared-state.js", async () => {
    const [web, cwd] = [await serve({ "/all/1a/state.tar.zst": "state" }), scratch()];
    const { stdout, stderr } = await node(
      "examples/shared-state.js",
      [`${web.url}/all`, "cache", "1a/state.tar.zst"],
      cwd,
    );
    expect(stdout, stderr).to.equal(`fetched ${cwd}/cache/1a/state.tar.zst\n`);
    expect(readFileSync(`${cwd}/cache/1a/state.tar.zst`, "utf8")).to.equal("state");
  });

  it("own-scheme.js", async () => {
    const tarball = readFileSync(`${PROJECT}recipes/demo/served/releases/greeter-1.0.tar.gz`);
    const web = await serve({ "/greeter/1.0": tarball });
    const digest = createHash("sha256").update(tarball).digest("hex");
    const cwd = scratch({
      "a_1.bb": `STORE_URL = "${web.url}"\nSRC_URI = "store://greeter;version=1.0;sha256sum=${digest}"`,
    });
    const { stderr } = await node("examples/own-scheme.js", ["a_1.bb"], cwd);
    expect(existsSync(`${cwd}/work/a-1/greeter-1.0/greet`), stderr).to.equal(true);
  });
});

describe("the version", () => {
  it("is that of package.json", () =>
    expect(VERSION).to.equal(JSON.parse(readFileSync(`${PROJECT}package.json`, "utf8")).version));
});
