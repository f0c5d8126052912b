import { expect } from "chai";
import { fileURLToPath } from "node:url";
import { harness, OFFLINE, tree } from "../harness.js";

const P4 = `"${process.execPath}" "${fileURLToPath(new URL("p4-stand-in.js", import.meta.url))}"`;
const APP = "p4://depot/app/...";

describe("p4://", () => {
  let h;
  beforeEach(() => (h = harness({ FETCHCMD_p4: P4, P4PORT: "127.0.0.1:1666", SRCREV: "10" })));

  it("prints a directory at a changelist, works offline and cleans", async () => {
    const files = { "p4/main.c": "one", "p4/old.c": "old", "p4/lib/a - b.c": "lib" };
    expect(await h.run(APP)).to.eql(files);
    expect(await h.run(APP, OFFLINE)).to.eql(files);
    await h.fetch(APP).clean();
    expect(tree(h.dl)).to.eql({});
  });

  it("follows AUTOREV, and leaves out deleted files", async () => {
    expect(await h.run(APP, { SRCREV: "AUTOINC" })).to.eql({ "p4/main.c": "two", "p4/lib/a - b.c": "lib" });
    expect(h.has("127.0.0.1.1666_depot.app__20.tar.gz")).to.equal(true);
  });

  for (const [url, name] of [
    ["p4://depot/app/main.c", "p4/main.c"],
    ["p4://depot;module=app/main.c", "p4/app/main.c"],
    ["p4://depot/app;module=lib/...", "p4/lib/a - b.c"],
    ["p4://depot/app;module=lib/...;remotepath=keep", "p4/depot/app/lib/a - b.c"],
  ]) {
    it(`puts ${url} at ${name}`, async () => expect(await h.run(url)).to.have.keys(name));
  }

  it("logs in with a password that no command line or message shows", async () => {
    expect(JSON.stringify(await h.problem("p4://me:mistaken@depot/app/main.c"))).not.to.include("mistaken");
    await h.run("p4://me:s3cret@depot/app/main.c", { FETCHCMD_p4: h.spy(P4) });
    expect(h.commands()).to.include("-u me").and.not.include("s3cret");
  });

  it("takes the server from the client's settings, and holds it to the network rules", async () => {
    const configured = { P4PORT: "", P4CONFIG: ".p4config" };
    expect((await h.problem(APP, { P4PORT: "" })).code).to.equal("unset-variable");
    expect((await h.problem(APP, { ...configured, ...OFFLINE })).code).to.equal("network-disabled");
    expect(await h.run("p4://depot/app/main.c", configured)).to.eql({ "p4/main.c": "one" });
  });

  it("checks that there are files", async () => {
    expect(await h.check(APP)).to.equal("available");
    expect((await h.problem("p4://depot/other/...", {}, "check")).code).to.equal("not-found");
  });
});
