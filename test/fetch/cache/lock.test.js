import { expect } from "chai";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { throughProgram } from "../../../src/fetch/cache/flock.js";
import { withLock } from "../../../src/fetch/cache/lock.js";
import { needs } from "../../support/clients.js";
import { scratch } from "../../support/scratch.js";

const isFree = (path, mode = "-x") => spawnSync("flock", ["-n", mode, path, "true"]).status === 0;

/** Another process takes the lock. The result gives it up. */
async function hold(path) {
  const child = spawn("flock", [path, "-c", "echo; cat"]);
  await once(child.stdout, "data");
  return () => once(child.stdin.end() && child, "exit");
}

for (const [title, tryLock] of Object.entries({ "the best means": undefined, "the flock program": throughProgram })) {
  describe(`locks through ${title}`, () => {
    const { signal } = new AbortController();
    let dir, path;
    beforeEach(function () {
      needs(this, "flock");
      dir = scratch();
      path = join(dir, "a.lock");
    });

    it("keep other processes out, and leave no file", async () => {
      const seen = () => Promise.resolve([isFree(path), isFree(path, "-s")]);
      expect(await withLock(path, { signal, tryLock }, seen)).to.eql([false, false]);
      expect(await withLock(path, { signal, tryLock, mode: "shared" }, seen)).to.eql([false, true]);
      expect(readdirSync(dir)).to.eql([]);
    });

    it("wait for the new file when the holder removes the old one", async () => {
      const releaseOld = await hold(path);
      let entered = false;
      let call;
      await new Promise((onWait) => (call = withLock(path, { signal, tryLock, onWait }, async () => (entered = true))));
      unlinkSync(path);
      const releaseNew = await hold(path);
      await releaseOld();
      await sleep(250);
      expect(entered).to.equal(false);
      await releaseNew();
      expect(await call).to.equal(true);
    });

    it("can be cancelled while waiting, without removing the other's file", async () => {
      const release = await hold(path);
      const controller = new AbortController();
      const options = { signal: controller.signal, tryLock, onWait: () => controller.abort() };
      const error = await withLock(path, options, async () => {}).catch((thrown) => thrown);
      expect([error.name, readdirSync(dir)]).to.eql(["AbortError", ["a.lock"]]);
      await release();
    });
  });
}
