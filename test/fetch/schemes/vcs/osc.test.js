import { expect } from "chai";
import { needs } from "../../../support/clients.js";
import { harness, OFFLINE, tree } from "../harness.js";
import { serveBuildService } from "./build-service.js";

describe("osc://", () => {
  let service, anonymous, url, h;
  before(async function () {
    needs(this, "osc");
    service = await serveBuildService(["one", "two"], "me:s3cret");
    anonymous = `osc://${service.host}/Base;module=demo;protocol=http`;
    url = `${anonymous};user=me;pswd=s3cret`;
  });
  after(() => service?.close());
  beforeEach(() => (h = harness()));

  it("checks out a revision, keeps the password nowhere, works offline and cleans", async () => {
    const files = { "demo/f": "one", "demo/.osc/": "" };
    expect(await h.run(`${url};rev=1`, { FETCHCMD_osc: h.spy("osc") })).to.eql(files);
    expect(h.commands() + JSON.stringify(tree(h.dl))).not.to.include("s3cret");
    expect(await h.run(url, { SRCREV: "1", ...OFFLINE })).to.eql(files);
    await h.fetch(`${url};rev=1`).clean();
    expect(tree(h.dl)).to.eql({});
  });

  it("follows AUTOREV", async () => {
    expect(await h.run(url, { SRCREV: "AUTOINC" })).to.include({ "demo/f": "two" });
    expect(h.has("demo_Base_2.tar.gz")).to.equal(true);
  });

  it("fails instead of asking for a login", async () => {
    expect((await h.problem(`${anonymous};rev=1`)).code).to.equal("client-failed");
  });

  it("checks the revision", async () => {
    expect(await h.check(`${url};rev=2`)).to.equal("available");
    expect((await h.problem(`${url};rev=3`, {}, "check")).code).to.equal("client-failed");
  });
});
