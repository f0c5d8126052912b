import { expect } from "chai";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { findProgram, needs } from "../../../support/clients.js";
import { scratch, sh, writeFiles } from "../../../support/scratch.js";
import { daemon } from "../../../support/web.js";
import { harness, OFFLINE } from "../harness.js";

describe("bzr://", () => {
  let server, url, h;
  before(async function () {
    needs(this, "brz");
    const dir = scratch();
    const env = { ...process.env, HOME: dir, BRZ_EMAIL: "test <test@example.org>" };
    sh(dir, "brz init -q b; cd b; printf one > f; brz add -q; brz ci -qm 1; printf two > f; brz ci -qm 2", env);
    server = await daemon("brz", (port) => ["serve", "--listen=127.0.0.1", `--port=${port}`, `--directory=${dir}`], {
      env,
    });
    url = `bzr://${server.host}/b;protocol=bzr`;
  });
  after(() => server?.stop());
  beforeEach(() => (h = harness()));

  it("branches, pulls another revision into the same branch, works offline and cleans", async () => {
    expect(await h.run(url, { SRCREV: "AUTOINC" })).to.eql({ "b/f": "two" });
    expect(await h.run(url, { SRCREV: "2", ...OFFLINE })).to.eql({ "b/f": "two" });
    const mark = `bzr/${server.host}/b/b/.bzr/mark`;
    writeFiles(h.dl, { [mark]: "" });
    expect(await h.run(`${url};rev=1;scmdata=keep`)).to.eql({ "b/f": "one", "b/.bzr/": "" });
    expect(h.has(mark)).to.equal(true);
    await h.fetch(`${url};rev=1`).clean();
    expect([h.has(mark), h.has(`bzr_${server.host}_.b_1.tar.gz`)]).to.eql([false, false]);
  });

  it("checks the revision, with brz where there is no bzr", async () => {
    symlinkSync(findProgram("brz"), join(h.dir, "brz"));
    h.environment.PATH = h.dir;
    expect(await h.check(`${url};rev=1`)).to.equal("available");
    expect((await h.problem(`${url};rev=9`, {}, "check")).code).to.equal("client-failed");
  });
});
