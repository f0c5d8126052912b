import { expect } from "chai";
import { readFileSync } from "node:fs";
import { needs } from "../../../support/clients.js";
import { scratch, sh } from "../../../support/scratch.js";
import { serve } from "../../../support/web.js";
import { harness } from "../harness.js";

const SAS = "?sv=2022-11-02&sp=r&sig=s3cret%2B%3D";

describe("az://", () => {
  let web, dir, h;
  before(async function () {
    needs(this, "openssl");
    dir = scratch();
    sh(
      dir,
      "openssl req -x509 -newkey ed25519 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1",
    );
    const tls = { key: readFileSync(`${dir}/key`), cert: readFileSync(`${dir}/cert`) };
    web = await serve({ [`/box/a%20b.txt${SAS}`]: "one", "/open/c.txt": "two" }, { tls });
  });
  after(() => web?.close());
  beforeEach(() => (h = harness({ SSL_CERT_FILE: `${dir}/cert`, AZ_SAS: SAS })));

  it("downloads and checks over HTTPS, with the signature if there is one", async () => {
    expect(await h.check(`az://${web.host}/box/a%20b.txt`)).to.equal("available");
    expect(await h.run(`az://${web.host}/box/a%20b.txt`)).to.eql({ "a b.txt": "one" });
    expect(await h.run(`az://${web.host}/open/c.txt`, { AZ_SAS: "" })).to.eql({ "c.txt": "two" });
  });

  it("keeps the signature out of problems and events", async () => {
    const missing = await h.problem(`az://${web.host}/box/other`);
    const malformed = await h.problem(`az://${web.host}/box/other`, { AZ_SAS: "sig=s3cret" });
    expect([missing.code, malformed.code]).to.eql(["not-found", "invalid-value"]);
    expect(JSON.stringify([missing, malformed, h.events])).not.to.include("s3cret");
  });

  it("holds to the network rules", async () => {
    expect((await h.problem(`az://localhost:${web.port}/open/c.txt`)).code).to.equal("host-not-allowed");
  });
});
