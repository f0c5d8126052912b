import { expect } from "chai";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { needs } from "../../support/clients.js";
import { failure, workshop } from "../../support/fetching.js";
import { sh } from "../../support/scratch.js";
import { reply, serve } from "../../support/web.js";
import { harness, OFFLINE } from "../schemes/harness.js";

/** Routes that give one answer for every path. */
const always = (answer) =>
  new Proxy({}, { get: () => answer, getOwnPropertyDescriptor: () => ({ configurable: true }) });

describe("a client that follows redirects", () => {
  let h, near, far, destination;
  beforeEach(async function () {
    h = harness({ SRCREV: "1", no_proxy: "127.0.0.1,127.0.0.2" });
    // Not every system has a second loopback address.
    far = await serve({}, { address: "127.0.0.2" }).catch(() => this.skip());
    destination = far.url;
    near = await serve(always(({ url }, response) => reply(response, 301, "", { location: destination + url })));
  });
  afterEach(() => [near?.close(), far?.close()]);

  const CLIENTS = {
    svn: ["svn", "/r;module=m"],
    hg: ["hg", "/r;module=m"],
    bzr: ["brz", "/r"],
    osc: ["osc", "/r;module=m;user=me;pswd=secret"],
    repo: ["git", "/r"],
  };
  for (const [scheme, [program, rest]] of Object.entries(CLIENTS)) {
    it(`is kept from a host that is not allowed: ${scheme}`, async function () {
      needs(this, program);
      const url = `${scheme}://${near.host}${rest};protocol=http`;
      const refusal = async () => (await h.problem(url, {}, "check")).message;
      expect(await refusal()).to.include("127.0.0.2 is not in BB_ALLOWED_NETWORKS");
      expect(far.connections).to.equal(0);
      await h.problem(url, { BB_ALLOWED_NETWORKS: "127.0.0.1 127.0.0.2" }, "check");
      expect(far.asked).not.to.eql([]);
    });

    it(`is kept from it over HTTPS too: ${scheme}`, async function () {
      needs(this, program);
      destination = `https://${far.host}`;
      const { code } = await h.problem(`${scheme}://${near.host}${rest};protocol=http`, {}, "check");
      expect(code).to.be.oneOf(["host-not-allowed", ...(scheme === "bzr" ? ["client-failed"] : [])]);
      expect(far.connections).to.equal(0);
    });
  }

  it("does not follow a stacked bzr branch, even offline", async function () {
    needs(this, "brz");
    const script = `brz init -q base; brz ci -q --unchanged -m 1 base; brz branch -q --stacked base top
      echo "stacked_on_location = ${far.url}/base" > top/.bzr/branch/branch.conf`;
    sh(h.dir, script, { HOME: h.dir, BRZ_EMAIL: "test <test@example.org>" });
    const url = `bzr://${h.dir}/top;protocol=file`;
    expect([(await h.problem(url)).code, (await h.problem(url, OFFLINE)).code]).to.eql([
      "host-not-allowed",
      "network-disabled",
    ]);
    expect(far.connections).to.equal(0);
  });

  it("goes on through the user's proxy, which need not be allowed", async function () {
    needs(this, "hg");
    const values = { http_proxy: `http://me:secret@${far.host}`, no_proxy: "example.org" };
    await h.problem(`hg://${near.host}/;module=m`, values, "check");
    expect([far.asked[0], far.requests[0].headers["proxy-authorization"], near.asked]).to.eql([
      `${near.url}/m?cmd=capabilities`,
      `Basic ${btoa("me:secret")}`,
      [],
    ]);
  });

  it("makes its own TLS connection to an allowed host", async function () {
    needs(this, "openssl", "git", "brz");
    sh(
      h.dir,
      "openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1",
    );
    const tls = { key: readFileSync(`${h.dir}/key`), cert: readFileSync(`${h.dir}/cert`) };
    const routes = {
      "/r/info/refs?service=git-upload-pack": `${"a".repeat(40)}\trefs/heads/master\n`,
      "/r/HEAD": "ref: refs/heads/master\n",
    };
    const secure = await serve(routes, { tls });
    expect(await h.check(`repo://${secure.host}/r;protocol=https`, { GIT_SSL_CAINFO: `${h.dir}/cert` })).to.equal(
      "available",
    );
    const FETCHCMD_bzr = `brz -Ossl.cert_reqs=none`;
    await h.problem(`bzr://${secure.host}/b;protocol=https`, { FETCHCMD_bzr }, "check");
    expect(secure.asked).to.include("/b/.bzr/smart");
    secure.close();
  });
});

describe("a client that has no timeout", () => {
  const limits = { stallTimeout: 100, retries: 0 };
  before(function () {
    if (!existsSync("/proc/self/io")) this.skip();
  });

  for (const scheme of ["svn", "cvs"]) {
    it(`is ended if the server says nothing: ${scheme}`, async function () {
      needs(this, scheme);
      const server = createServer((socket) => socket.unref().on("error", () => {})).listen(0, "127.0.0.1");
      await once(server.unref(), "listening");
      const url = `${scheme}://me@127.0.0.1:${server.address().port}/r;module=m`;
      const [{ problem }] = await failure(workshop().fetch(url, { SRCREV: "1" }, { limits }).download());
      server.close();
      expect(problem.code).to.equal("timeout");
    });
  }

  it("is left alone while it works in silence", async () => {
    const FETCHCMD_svn = harness().script("svn", "for i in $(seq 25); do echo >/dev/null; sleep 0.1; done");
    const fetcher = workshop().fetch("svn://127.0.0.1/r;module=m;rev=1", { FETCHCMD_svn }, { limits });
    expect((await fetcher.check())[0].status).to.equal("available");
  });
});
