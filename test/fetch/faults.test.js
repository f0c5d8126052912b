import { expect } from "chai";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { readPickle } from "../../src/fetch/cache/pickle.js";
import { gitshop } from "./schemes/git/support.js";
import { digest, workshop } from "../support/fetching.js";
import { scratch, sh, writeFiles } from "../support/scratch.js";
import { serve } from "../support/web.js";

/** For a longer hunt: BBFETCH_KILLS=500 npx mocha --timeout 0 test/fetch/faults.test.js */
const KILLS = Number(process.env.BBFETCH_KILLS ?? 5);

const FILES = Object.fromEntries(Array.from({ length: 24 }, (_, index) => [`f${index}`, randomBytes(60_000 + index)]));

describe("DL_DIR under faults", () => {
  let script, web, w, urls, onChunk;

  /** Sends a file in pieces, from where the request asks. */
  const trickle = (body) => async (request, response) => {
    const start = Number(/\d+/.exec(request.headers.range ?? "0")[0]);
    if (start >= body.length) return response.writeHead(416).end();
    const range = start > 0 && { "content-range": `bytes ${start}-${body.length - 1}/${body.length}` };
    response.writeHead(range ? 206 : 200, { "content-length": body.length - start, ...range });
    for (let at = start; at < body.length; at += 16_000) {
      response.write(body.subarray(at, at + 16_000));
      onChunk();
      await sleep(1);
    }
    response.end();
  };

  before(() => {
    script = join(scratch(), "fetch-process.mjs");
    symlinkSync(resolve("node_modules"), join(dirname(script), "node_modules"));
    const banner = { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' };
    const options = { bundle: true, platform: "node", format: "esm", external: ["koffi", "@aws-sdk/*"], banner };
    buildSync({ entryPoints: ["test/fetch/fetch-process.js"], outfile: script, ...options });
  });
  beforeEach(async () => {
    onChunk = () => {};
    web = await serve(Object.fromEntries(Object.entries(FILES).map(([name, body]) => [`/${name}`, trickle(body)])));
    w = workshop();
    urls = Object.entries(FILES).map(
      ([name, body], index) => `${web.url}/${name}${index % 3 ? `;sha256sum=${digest(body)}` : ""}`,
    );
  });
  afterEach(() => web.close());

  function start(job = {}, limits = "") {
    const values = { DL_DIR: w.dl, BB_ALLOWED_NETWORKS: "127.0.0.1" };
    const args = [
      "-c",
      `${limits} exec "$@"`,
      "sh",
      process.execPath,
      script,
      JSON.stringify({ urls, values, ...job }),
    ];
    return spawn("/bin/sh", args, { env: w.environment, stdio: ["ignore", "pipe", "inherit"] });
  }

  async function run(...args) {
    const results = JSON.parse(await text(start(...args).stdout));
    return results.map(({ status, problem }) => problem?.code ?? status);
  }

  function expectSound() {
    for (const [name, body] of Object.entries(FILES)) {
      const path = join(w.dl, name);
      if (existsSync(path)) expect(readFileSync(path).equals(body), name).to.equal(true);
      if (!existsSync(`${path}.done`)) continue;
      expect(existsSync(path), `${name} has only a stamp`).to.equal(true);
      expect(readPickle(readFileSync(`${path}.done`))?.get("sha256")).to.be.oneOf([undefined, digest(body)]);
    }
  }

  function expectComplete() {
    expectSound();
    expect(w.downloads()).to.have.members(Object.keys(FILES).flatMap((name) => [name, `${name}.done`]));
  }

  it("is sound after kill -9 at any moment, and the next run completes and tidies it", async () => {
    for (const moment of fc.sample(fc.noBias(fc.integer({ min: 1, max: 96 })), { seed: 7, numRuns: KILLS })) {
      rmSync(w.dl, { recursive: true, force: true });
      const child = start();
      let chunks = 0;
      onChunk = () => ++chunks === moment && setTimeout(() => child.kill("SIGKILL"), moment % 4);
      await once(child, "exit");
      expectSound();
      await w.fetch(urls).download();
      expectComplete();
    }
  });

  it("holds a whole clone and tarball, and nothing else, after kill -9 and one more run", async () => {
    w = gitshop();
    const SRCREV = w.commit("r", { f: randomBytes(2_000_000) });
    const values = { DL_DIR: w.dl, SRCREV, BB_NO_NETWORK: "1", BB_GENERATE_MIRROR_TARBALLS: "1" };
    const job = { urls: [`${w.url("r")};branch=master`], values };
    const listing = () => w.sh("ls dl dl/git2 | grep -v gz.done; find dl -name '*.lock'");
    const began = performance.now();
    await run(job);
    const [complete, duration] = [listing(), performance.now() - began];
    for (const percent of fc.sample(fc.noBias(fc.integer({ min: 25, max: 100 })), { seed: 7, numRuns: KILLS })) {
      w.remove("dl");
      const child = start(job);
      setTimeout(() => child.kill("SIGKILL"), (duration * percent) / 100);
      await once(child, "exit");
      await w.fetch(job.urls, values).download();
      expect(listing()).to.equal(complete);
      expect((await w.fetch(job.urls, values).verify())[0].status).to.equal("intact");
    }
  });

  it("is left with no client running after kill -9", async () => {
    const child = start({ urls: ["sleeper:///"] });
    const pid = Number(await once(child.stdout, "data"));
    child.kill("SIGKILL");
    const state = () => sh(w.dir, `cat /proc/${pid}/stat 2>/dev/null || true`);
    while (/\) [^Z] /.test(state())) await sleep(20);
    expect(state()).not.to.match(/\) [RS] /);
  });

  it("gets each file once from processes that run together", async () => {
    const statuses = (await Promise.all([run(), run(), run()])).flat();
    expect(statuses.filter((status) => status === "fetched")).to.have.length(urls.length);
    expect(web.asked).to.have.length(urls.length);
    expectComplete();
  });

  it("keeps nothing of a file for which there is no room, and does not try again", async () => {
    expect(await run({}, "ulimit -f 40;")).to.eql(urls.map(() => "disk-full"));
    expect([w.downloads(), web.asked.length]).to.eql([[], urls.length]);
  });

  it("works read-only for a user who is not root, with or without stamps, and unpacks twice", async () => {
    await w.fetch(urls).download();
    rmSync(join(w.dl, "f1.done"));
    writeFiles(w.out, { keep: "" });
    sh(w.dir, "chmod -R a=rX dl; chmod a+rwx out");
    for (const directory of [w.dir, dirname(w.dir)]) chmodSync(directory, 0o711);
    const job = { asNobody: true, unpackTo: w.out };
    expect([await run(job), await run(job)].flat()).to.eql([...urls, ...urls].map(() => "cached"));
    expect(readFileSync(join(w.out, "f1")).equals(FILES.f1)).to.equal(true);
    expect(await run({ asNobody: true, urls: [`${web.url}/f1;downloadfilename=new`] })).to.eql(["not-writable"]);
  });
});
