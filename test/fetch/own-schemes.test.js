import { expect } from "chai";
import { readFileSync, rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { FetchSession, TransientError } from "../../src/fetch/index.js";
import { digest, failure, workshop } from "../support/fetching.js";
import { writeFiles } from "../support/scratch.js";

/** A scheme whose files are what a shell script prints. */
function scripted(script, more = {}) {
  return {
    names: ["demo"],
    checksums: "optional",
    client: { program: "sh", debianPackage: "dash", fetchcmd: "demo" },
    plan: ({ path }, context) => ({ localpath: context.below(context.downloadDir, path.slice(1)) }),
    async download({ path }, target, context) {
      await context.run(["-c", script, "sh", path], { outputFile: target });
    },
    ...more,
  };
}

/** A scheme of repositories that are directories with a file for each revision. `log` lists its calls. */
function ledgers(log) {
  const has = ({ revisions }, directory, { files }) => files.kind(`${directory}/${revisions[0].value}`) === "file";
  return {
    names: ["ledger"],
    revisions: "hashes",
    plan: ({ params }, context) => ({
      localpath: `${context.downloadDir}/ledger`,
      revisions: context.revisions(),
      mirrorTarballs: ["ledger.tar.gz"],
      details: params,
    }),
    async latestRevision({ path }, _, { files }) {
      log.push("latest");
      return (await files.list(path)).at(-1);
    },
    repository: {
      isCurrent: async (source, context) => has(source, source.localpath, context),
      async update(source, origin, context) {
        log.push(`update ${origin.path.split("/").at(-1)}`);
        if (!has(source, origin.path, context)) throw new Error("no such revision");
        await context.files.copy(origin.path, { root: source.localpath, as: "." });
      },
      async restore({ localpath }, tarball, { files }) {
        log.push("restore");
        await files.unpack(tarball, { root: localpath });
      },
      wantedTarballs: ({ details }, { downloadDir }) => (details.keep ? [`${downloadDir}/ledger.tar.gz`] : []),
      pack: ({ localpath }, tarball, { files }) => files.createTarball(localpath, tarball),
    },
  };
}

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

describe("a scheme of the user's own", () => {
  let w;
  beforeEach(() => (w = workshop({ "up/1": "one" })));

  const fetch = (scheme, urls, values, options) => w.fetch(urls, values, { schemes: [scheme], ...options });
  const problemOf = async (call) => (await failure(call))[0].problem;

  it("has the recipe's checksums applied without asking for that", async () => {
    const scheme = scripted("echo a", { checksums: undefined });
    const values = { "SRC_URI[sha256sum]": digest("b") };
    expect((await problemOf(fetch(scheme, "demo://127.0.0.1/a", values).download())).code).to.equal(
      "checksum-mismatch",
    );
  });

  for (const step of ["plan", "download"]) {
    it(`finds what its ${step} threw as the cause`, async () => {
      const thrown = new RangeError("mine");
      const fail = () => {
        throw thrown;
      };
      const call = fetch(scripted("", { [step]: fail }), "demo://127.0.0.1/a").download();
      expect((await call.catch((error) => error)).cause).to.equal(thrown);
    });
  }

  it("need not name a Debian package", async () => {
    const scheme = scripted("", { client: { program: "no-such-client" } });
    expect((await problemOf(fetch(scheme, "demo://127.0.0.1/a").download())).hint).to.equal("install it");
  });

  it("gets checksums, stamps, offline modes and unpacking from the core", async () => {
    const scheme = scripted('printf "%s" "$1"');
    const url = "demo://127.0.0.1/$(a)";
    expect((await problemOf(fetch(scheme, url, { BB_NO_NETWORK: "1" }).download())).code).to.equal("network-disabled");
    const wrong = { "SRC_URI[sha256sum]": digest("x") };
    expect((await problemOf(fetch(scheme, url, wrong).download())).code).to.equal("checksum-mismatch");
    await fetch(scheme, url, { "SRC_URI[sha256sum]": digest("/$(a)") }).download();
    await fetch(scheme, url).unpack(w.out);
    expect([w.downloads(), w.read("out/$(a)")]).to.eql([["$(a)", "$(a).done"], "/$(a)"]);
  });

  it("is retried after a TransientError, and its own mistakes fail only its source", async () => {
    let calls = 0;
    const download = () =>
      Promise.reject(++calls < 3 ? new TransientError("busy", "busy", { retryAfter: 0 }) : new TypeError("oops"));
    const { code, message } = await problemOf(fetch(scripted("", { download }), "demo:///a").download());
    expect([code, message, calls]).to.eql(["fetch-failed", "cannot fetch demo:///a: oops", 3]);
  });

  describe("client", () => {
    it("sees only the environment that is meant for it", async () => {
      Object.assign(w.environment, { SECRET: "1", GIT_DIR: "/x", SSH_AUTH_SOCK: "/agent" });
      await fetch(scripted("env; cat"), "demo:///a", { https_proxy: "http://127.0.0.1:1" }).download();
      expect(w.read("dl/a"))
        .to.include("SSH_AUTH_SOCK=/agent")
        .and.include("HTTPS_PROXY=")
        .and.not.match(/SECRET|GIT_DIR/);
    });

    it("is replaced by its FETCHCMD, under any name", async () => {
      const options = { variables: { FETCHCMD: "CMD" } };
      await fetch(scripted("echo $WORDS"), "demo:///a", { CMD_demo: "WORDS='a b' sh" }, options).download();
      expect(w.read("dl/a")).to.equal("a b\n");
    });

    it("is named with its package when it is missing", async () => {
      const client = { program: "no-such-client", debianPackage: "its-package" };
      const { code, hint } = await problemOf(fetch(scripted("", { client }), "demo:///a").download());
      expect([code, hint]).to.eql(["missing-client", "install it (Debian package its-package)"]);
    });

    it("cannot show a password or drive the terminal", async () => {
      const scheme = scripted("printf 'hunter2 \\033[2J\\n::error::x' >&2; exit 3");
      const { message } = await problemOf(fetch(scheme, "demo://me:hunter2@127.0.0.1/a").download());
      expect(message).to.equal(
        "cannot fetch demo://me:***@127.0.0.1/a: sh failed with status 3: *** \\u001b[2J; ::error::x",
      );
    });

    it("ends with all its children on cancellation, even those that ignore SIGTERM", async () => {
      const controller = new AbortController();
      let pid;
      const onStderr = (text) => ((pid = Number(text)), controller.abort());
      const download = (_, __, context) =>
        context.run(["-c", "trap '' TERM; sleep 60 & echo $! >&2; wait"], { onStderr });
      const call = fetch(scripted("", { download }), "demo:///a", {}, { signal: controller.signal }).download();
      expect(await call.catch(({ name }) => name)).to.equal("AbortError");
      while (isRunning(pid)) await sleep(10);
      expect(w.downloads()).to.eql([]);
    });

    it("is given up when it reports no progress", async () => {
      const download = ({ url }, _, context) => context.run(["-c", "sleep 60"], { remote: url, onStderr() {} });
      const call = fetch(
        scripted("", { download }),
        "demo://127.0.0.1/a",
        {},
        { limits: { stallTimeout: 10 } },
      ).download();
      expect((await problemOf(call)).code).to.equal("timeout");
    });
  });

  describe("with dependencies", () => {
    const needing = (graph) =>
      scripted('[ "$1" != /bad ] && echo "$1"', {
        dependencies: async ({ path }) => (graph[path.slice(1)] ?? []).map((name) => ({ url: `demo:///${name}` })),
        async unpack(source, root, context) {
          await context.unpackDefault(source, root);
          for (const each of await this.dependencies(source)) await context.unpackDependency(each, join(root, "in"));
        },
      });

    it("has them fetched, unpacked and cleaned, free of the recipe's checksums", async () => {
      const each = fetch(needing({ a: ["b", "c"], b: ["c"] }), "demo:///a", { "SRC_URI[sha256sum]": digest("/a\n") });
      await each.download();
      await each.unpack(w.out);
      expect([w.read("out/in/c"), w.read("out/in/in/c")]).to.eql(["/c\n", "/c\n"]);
      await each.clean();
      expect(w.downloads()).to.eql([]);
    });

    it("fails with one of them, and does not hang in a cycle", async () => {
      expect((await problemOf(fetch(needing({ a: ["bad"] }), "demo:///a").download())).message).to.include(
        "demo:///bad",
      );
      const cyclic = fetch(needing({ a: ["b"], b: ["a"] }), "demo:///a");
      await cyclic.download();
      expect((await problemOf(cyclic.unpack(w.out))).code).to.equal("dependency-cycle");
    });
  });

  describe("of repositories", () => {
    let log;
    beforeEach(() => (log = []));
    const get = (SRCREV, values, params = "", options = {}) =>
      fetch(ledgers(log), `ledger://${w.dir}/up${params}`, { SRCREV, ...values }, options);

    it("is updated only when it lacks the revision", async () => {
      const statuses = [await get("1").download(), await get("1").download()].map(([{ status }]) => status);
      expect([statuses, log]).to.eql([["fetched", "cached"], ["update up"]]);
      expect((await problemOf(get("2").unpack(w.out))).code).to.equal("not-fetched");
    });

    it("asks once a session for a floating revision, and unpacks what it downloaded", async () => {
      const session = new FetchSession();
      const first = get("AUTOINC", {}, "", { session });
      const [[{ revisions }]] = await Promise.all([first.download(), get("AUTOINC", {}, "", { session }).download()]);
      expect(revisions[0]).to.include({ value: "1", floating: false, pinnedFrom: "AUTOINC" });
      writeFiles(w.dir, { "up/2": "two" });
      await first.unpack(w.out);
      expect(log).to.eql(["latest", "update up"]);
    });

    it("comes from another repository or a tarball, past tarballs that are damaged or old", async () => {
      await get("1", { DL_DIR: join(w.dir, "old") }, ";keep=1").download();
      writeFiles(w.dir, { "side/2": "two", "bad/ledger.tar.gz": "<html>" });
      const MIRRORS = [`file://${w.dir}/old/`, `file://${w.dir}/bad/`, `ledger://${w.dir}/side`]
        .map((mirror) => `ledger://.*/.*/up$ ${mirror}`)
        .join(" ");
      const [{ attempts }] = await get("2", { MIRRORS }).download();
      const codes = attempts.map(({ problem }) => problem?.code);
      expect(codes).to.eql(["fetch-failed", "outdated-mirror", "damaged-archive", undefined]);
      expect(w.downloads()).to.eql(["ledger", "ledger.done"]);
      await failure(get("3", { MIRRORS }).download());
      expect(w.read("dl/ledger.tar.gz")).to.equal(w.read("old/ledger.tar.gz"));
    });

    it("is verified with its tarball", async () => {
      const verify = (...args) =>
        get(...args)
          .verify()
          .catch(({ results }) => results)
          .then(([{ status, problem }]) => problem?.code ?? status);
      await get("1").download();
      const outcomes = [
        await verify("1"),
        await verify("2"),
        await verify("AUTOINC"),
        await verify("1", {}, ";keep=1"),
      ];
      expect(outcomes).to.eql(["intact", "not-fetched", "unchecked", "not-fetched"]);
      await get("1", {}, ";keep=1").download();
      rmSync(join(w.dl, "ledger"), { recursive: true });
      expect(await verify("1")).to.equal("unchecked");
      truncateSync(join(w.dl, "ledger.tar.gz"), 60);
      expect(await verify("1")).to.equal("damaged-archive");
    });

    it("keeps its tarball up to date, and can be made again from that alone", async () => {
      await get("1", {}, ";keep=1").download();
      writeFiles(w.dir, { "up/2": "two" });
      await get("2", {}, ";keep=1").download();
      for (const gone of ["up", "dl/ledger"]) rmSync(join(w.dir, gone), { recursive: true });
      await get("2").download();
      expect(w.read("dl/ledger/2")).to.equal("two");
    });
  });
});
