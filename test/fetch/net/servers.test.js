import { expect } from "chai";
import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { createServer as createTlsServer } from "node:tls";
import { findProgram, needs } from "../../support/clients.js";
import { digest, failure, workshop } from "../../support/fetching.js";
import { scratch, sh, writeFiles } from "../../support/scratch.js";
import { daemon, freePort, reply, serve } from "../../support/web.js";

const BODY = randomBytes(100_000);
const SUM = `;sha256sum=${digest(BODY)}`;

/** A private authority, and a certificate for 127.0.0.1 that it has signed. */
function makeCertificates() {
  const dir = scratch();
  const key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
  sh(
    dir,
    `mkdir authorities; openssl req -x509 ${key} -keyout ca.key -out authorities/ca.pem -subj /CN=private -days 2
     openssl req ${key} -keyout key.pem -subj /CN=server | openssl x509 -req -CA authorities/ca.pem -CAkey ca.key \\
       -set_serial 1 -days 2 -extfile <(echo subjectAltName=IP:127.0.0.1) -out cert.pem`,
  );
  const [keyPem, cert] = ["key.pem", "cert.pem"].map((name) => readFileSync(join(dir, name)));
  return { dir, authority: join(dir, "authorities/ca.pem"), tls: { key: keyPem, cert } };
}

const codeOf = async (call) => (await failure(call))[0].problem.code;

describe("HTTPS", () => {
  let certificates, web;
  before(async function () {
    needs(this, "openssl");
    certificates = makeCertificates();
    web = await serve({ "/a": BODY }, certificates);
  });
  after(() => web?.close());

  const get = (values, url = `${web.url}/a${SUM}`) => workshop().fetch(url, values).download();

  it("refuses an unknown authority at once, unless BB_CHECK_SSL_CERTS is 0", async () => {
    expect([await codeOf(get({})), web.connections]).to.eql(["tls-error", 1]);
    await get({ BB_CHECK_SSL_CERTS: "0" });
  });

  it("trusts the authorities that it is told of", async () => {
    await get({ SSL_CERT_FILE: certificates.authority });
    await get({ NODE_EXTRA_CA_CERTS: certificates.authority });
    await get({ SSL_CERT_DIR: join(certificates.dir, "authorities") });
    expect(await codeOf(get({ SSL_CERT_FILE: join(certificates.dir, "absent") }))).to.equal("invalid-certificates");
  });

  it("refuses a certificate for another name", async () => {
    const values = { SSL_CERT_FILE: certificates.authority, BB_ALLOWED_NETWORKS: "localhost" };
    expect(await codeOf(get(values, `https://localhost:${web.port}/a${SUM}`))).to.equal("tls-error");
  });

  it("keeps a .netrc login from a redirect to plain HTTP", async () => {
    const plain = await serve({ "/a": BODY });
    web.routes["/down"] = (_, response) => reply(response, 302, "", { location: `${plain.url}/a` });
    const HOME = scratch({ ".netrc": "machine 127.0.0.1 login me password secret" });
    await get({ HOME, SSL_CERT_FILE: certificates.authority }, `${web.url}/down${SUM}`);
    expect([web, plain].map(({ requests }) => "authorization" in requests.at(-1).headers)).to.eql([true, false]);
    plain.close();
  });
});

describe("a proxy", () => {
  let certificates, web, secure, proxy, log, proxyUrl;
  before(async function () {
    needs(this, "tinyproxy", "openssl");
    certificates = makeCertificates();
    [web, secure] = [await serve({ "/a": BODY }), await serve({ "/a": BODY }, certificates)];
    const dir = scratch();
    log = () => readFileSync(join(dir, "log"), "utf8");
    proxy = await daemon(findProgram("tinyproxy"), (port) => {
      writeFiles(dir, {
        conf: `Port ${port}\nListen 127.0.0.1\nTimeout 60\nBasicAuth me hunter2\nLogFile "${dir}/log"\n`,
      });
      return ["-d", "-c", join(dir, "conf")];
    });
    proxyUrl = `http://me:hunter2@${proxy.host}`;
  });
  after(() => [proxy?.stop(), web?.close(), secure?.close()]);

  async function wentThrough(values, environment = {}) {
    const w = workshop();
    Object.assign(w.environment, environment);
    await w.fetch(`${web.url}/a${SUM}`, values).download();
    return "via" in web.requests.at(-1).headers;
  }

  it("comes from the recipe, or else from the environment, in either case", async () => {
    expect(await wentThrough({})).to.equal(false);
    expect(await wentThrough({}, { http_proxy: proxyUrl })).to.equal(true);
    expect(await wentThrough({}, { ALL_PROXY: proxyUrl.replace("http://", "") })).to.equal(true);
    expect(await wentThrough({ HTTP_PROXY: proxyUrl }, { http_proxy: `127.0.0.1:${await freePort()}` })).to.equal(true);
  });

  it("is passed by for the hosts of no_proxy", async () => {
    for (const no_proxy of ["*", "example.org, 127.0.0.1", "127.0.0.0/8", web.host]) {
      expect(await wentThrough({ http_proxy: proxyUrl, no_proxy }), no_proxy).to.equal(false);
    }
    expect(await wentThrough({ http_proxy: proxyUrl, no_proxy: "0.0.1,127.0.0.1:1,10.0.0.0/8" })).to.equal(true);
  });

  it("tunnels HTTPS, whose certificate is still checked", async () => {
    const get = (values) =>
      workshop()
        .fetch(`${secure.url}/a${SUM}`, { https_proxy: proxyUrl, ...values })
        .download();
    expect(await codeOf(get({}))).to.equal("tls-error");
    await get({ SSL_CERT_FILE: certificates.authority });
    expect(log()).to.include(`CONNECT ${secure.host}`);
    expect(secure.requests.at(-1).headers).not.to.have.property("proxy-authorization");
  });

  it("is reached over TLS, for HTTP and for HTTPS", async () => {
    const front = createTlsServer(certificates.tls, (socket) => {
      const back = connect(proxy.port, "127.0.0.1").unref();
      pipeline(socket.unref(), back, socket, () => {});
    });
    await once(front.listen(0, "127.0.0.1").unref(), "listening");
    const all_proxy = `https://me:hunter2@127.0.0.1:${front.address().port}`;
    expect(await codeOf(wentThrough({ all_proxy }))).to.equal("tls-error");
    const values = { all_proxy, SSL_CERT_FILE: certificates.authority };
    expect(await wentThrough(values)).to.equal(true);
    const tunnels = () => log().split(`CONNECT ${secure.host}`).length;
    const before = tunnels();
    await workshop().fetch(`${secure.url}/a${SUM}`, values).download();
    expect(tunnels()).to.be.above(before);
    front.close();
  });

  it("is asked for an FTP URL over HTTP, with both logins", async () => {
    const url = `ftp://127.0.0.1:${await freePort()}/pub/a`;
    const gateway = await serve({ [url]: BODY });
    await workshop()
      .fetch(`${url.replace("//", "//you:word@")}${SUM}`, { ftp_proxy: `http://me:hunter2@${gateway.host}` })
      .download();
    expect(gateway.requests[0].headers).to.include({
      authorization: `Basic ${btoa("you:word")}`,
      "proxy-authorization": `Basic ${btoa("me:hunter2")}`,
    });
    const values = { ftp_proxy: gateway.url };
    expect((await workshop().fetch(url, values).check())[0].status).to.equal("available");
    expect(await codeOf(workshop().fetch(`${url}bsent`, values).download())).to.equal("not-found");
    gateway.routes[url] = (_, response) => response.writeHead(200, { "content-length": 9 }).write("half");
    const limits = { stallTimeout: 200, retries: 0 };
    expect(await codeOf(workshop().fetch(url, values, { limits }).download())).to.equal("timeout");
    gateway.close();
  });

  it("is handed to clients", async function () {
    needs(this, "wget");
    expect(await wentThrough({ FETCHCMD_wget: "wget -t 1", HTTP_PROXY: proxyUrl })).to.equal(true);
  });

  it("is named when it refuses or is down, and its password is not", async () => {
    for (const host of [proxy.host, `127.0.0.1:${await freePort()}`]) {
      const values = { https_proxy: `http://me:wrong-secret@${host}` };
      const [{ problem }] = await failure(
        workshop()
          .fetch(`${secure.url}/a`, values, { limits: { retries: 0 } })
          .download(),
      );
      expect(problem.message).to.include(`the proxy ${host}`).and.not.include("wrong-secret");
    }
  });
});

const FTP_SERVER = `
import sys
from pyftpdlib import authorizers, handlers, servers
port, root = sys.argv[1:]
handler = handlers.FTPHandler
handler.auth_failed_timeout = 0
handler.authorizer = authorizers.DummyAuthorizer()
handler.authorizer.add_user("me", "p@ss", root)
handler.authorizer.add_anonymous(root + "/pub")
servers.FTPServer(("127.0.0.1", int(port)), handler).serve_forever()`;

describe("FTP", () => {
  let server, w;
  before(async function () {
    const hasServer = (python) => spawnSync(python, ["-c", "import pyftpdlib"]).status === 0;
    const python = ["/usr/bin/python3", "python3"].find(hasServer);
    if (!python) needs(this, "python3-pyftpdlib");
    const root = scratch({ "pub/a b": BODY });
    server = await daemon(python, (port) => ["-c", FTP_SERVER, String(port), root]);
  });
  beforeEach(() => (w = workshop()));
  after(() => server?.stop());

  it("logs in anonymously, from the URL or from .netrc", async () => {
    await w.fetch(`ftp://${server.host}/a%20b;downloadfilename=1${SUM}`).download();
    await w.fetch(`ftp://me:p%40ss@${server.host}/pub/a%20b;downloadfilename=2${SUM}`).download();
    writeFiles(w.dir, { ".netrc": "machine 127.0.0.1 login me password p@ss" });
    await w.fetch(`ftp://me@${server.host}/pub/a%20b;downloadfilename=3${SUM}`).download();
    expect(w.downloads()).to.have.length(6);
  });

  it("does not retry a missing file or a wrong password, and sends no second command in a path", async () => {
    const urls = [`${server.host}/absent`, `me:wrong@${server.host}/x`, `${server.host}/y%0D%0ADELE%20a`];
    const results = await failure(w.fetch(urls.map((url) => `ftp://${url}`)).download());
    expect(results.map(({ problem }) => problem.code)).to.eql(["not-found", "ftp-error", "malformed-url"]);
    expect(w.events.filter(({ type }) => type === "retry")).to.eql([]);
  });

  it("resumes", async () => {
    writeFiles(w.dl, { "a b.tmp": BODY.subarray(0, 99_000) });
    await w.fetch(`ftp://${server.host}/a%20b${SUM}`).download();
    expect(w.events.find(({ type }) => type === "progress").bytes).to.be.above(99_000);
  });

  it("checks without downloading", async () => {
    const results = await failure(w.fetch([`ftp://${server.host}/a%20b`, `ftp://${server.host}/absent`]).check());
    expect([results.map(({ status }) => status), w.downloads()]).to.eql([["available", "failed"], []]);
  });

  it("speaks TLS for ftps", async function () {
    needs(this, "vsftpd", "openssl");
    const { dir, authority } = makeCertificates();
    const secure = await daemon(findProgram("vsftpd"), (port) => {
      const on = "listen anonymous_enable run_as_launching_user ssl_enable allow_anon_ssl force_anon_data_ssl";
      const settings = [
        ...on.split(" ").map((name) => `${name}=YES`),
        ...["seccomp_sandbox=NO", "listen_address=127.0.0.1", `listen_port=${port}`, `anon_root=${dir}`],
        ...[`rsa_cert_file=${dir}/cert.pem`, `rsa_private_key_file=${dir}/key.pem`],
      ];
      writeFiles(dir, { a: BODY, conf: `${settings.join("\n")}\n` });
      return [join(dir, "conf")];
    });
    const url = `ftps://${secure.host}/a${SUM}`;
    expect(await codeOf(w.fetch(url).download())).to.equal("tls-error");
    await w.fetch(url, { SSL_CERT_FILE: authority }).download();
    secure.stop();
  });

  it("is reached by a redirect", async () => {
    const web = await serve({
      "/a": (_, response) => reply(response, 302, "", { location: `ftp://${server.host}/a%20b` }),
    });
    const [{ status }] = await w.fetch(`${web.url}/a${SUM}`).download();
    expect(status).to.equal("fetched");
    web.close();
  });
});
