import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect } from "chai";
import { needs } from "../support/clients.js";
import { bbfetch, COMMAND, jsonLines, run } from "../support/command.js";
import { scratch, sh } from "../support/scratch.js";
import { serve } from "../support/web.js";

const sha256 = (text) => createHash("sha256").update(text).digest("hex");

describe("the commands that act on sources", () => {
  let web;
  beforeEach(async () => (web = await serve({ "/a.txt": "a", "/b.txt": "b" })));
  afterEach(() => web.close());

  const source = (name) => `SRC_URI += "${web.url}/${name}.txt;sha256sum=${sha256(name)}"\n`;

  it("run unpacks into UNPACKDIR, else WORKDIR, or into --dest", async () => {
    const cwd = scratch({ "a_1.bb": source("a"), "b_1.bb": `${source("b")}UNPACKDIR = "\${WORKDIR}/sources"` });
    expect((await bbfetch(cwd, "run .")).stderr).to.contain("2 sources: 0 cached, 2 fetched, 0 failed");
    expect((await bbfetch(cwd, "run a_1.bb --dest out")).stderr).to.contain("1 source: 1 cached, 0 fetched, 0 failed");
    const contents = ["work/a-1/a.txt", "work/b-1/sources/b.txt", "out/a.txt"].map((path) =>
      readFileSync(`${cwd}/${path}`, "utf8"),
    );
    expect(contents).to.deep.equal(["a", "b", "a"]);
  });

  it("run lets a source go beside UNPACKDIR within WORKDIR, but not beside --dest", async () => {
    const recipe = source("a").replace(".txt;", ".txt;subdir=${WORKDIR}/beside;");
    const cwd = scratch({ "a_1.bb": `${recipe}UNPACKDIR = "\${WORKDIR}/sources"` });
    expect((await bbfetch(cwd, "run a_1.bb --dest out")).status).to.equal(1);
    expect((await bbfetch(cwd, "run a_1.bb")).status).to.equal(0);
    expect(readFileSync(`${cwd}/work/a-1/beside/a.txt`, "utf8")).to.equal("a");
  });

  describe("different files under one name", () => {
    const named = (name) => source(name).replace(".txt;", ".txt;downloadfilename=same;");

    for (const verb of ["fetch", "run"]) {
      it(`end ${verb} with an error that names both recipes`, async () => {
        const cwd = scratch({ "a_1.bb": named("a"), "b_1.bb": named("b") });
        const { status, stderr } = await bbfetch(cwd, `${verb} .`);
        expect(status).to.equal(1);
        const ending = stderr.slice(stderr.indexOf("error[download-name-clash]"));
        for (const text of ["a_1.bb: http", "b_1.bb: http", ";downloadfilename=NAME", "2 sources: 0 cached, 2 fetched"])
          expect(ending).to.contain(text);
        if (verb === "run")
          expect(["a", "b"].map((name) => readFileSync(`${cwd}/work/${name}-1/same`, "utf8"))).to.eql(["a", "b"]);
      });
    }

    it("are no error if one recipe changed between runs", async () => {
      const cwd = scratch({ "a_1.bb": named("a") });
      await bbfetch(cwd, "run .");
      writeFileSync(`${cwd}/a_1.bb`, named("b"));
      expect((await bbfetch(cwd, "run .")).status).to.equal(0);
      expect(readFileSync(`${cwd}/work/a-1/same`, "utf8")).to.equal("b");
    });
  });

  it("counts skipped recipes, and names them only among a few", async () => {
    const skip = 'python () {\n    raise bb.parse.SkipRecipe("not today")\n}\n';
    const cwd = scratch(Object.fromEntries([..."abcdef"].map((name) => [`${name}.bb`, skip])));
    expect((await bbfetch(cwd, "fetch a.bb")).stderr).to.match(/not today\n.*; 1 recipe skipped\n$/);
    expect((await bbfetch(cwd, "fetch .")).stderr).to.match(/^0 sources.*; 6 recipes skipped\n$/);
  });

  it("counts nested sources", async () => {
    const cwd = scratch({ "a.bb": 'SRC_URI = "gitsm://${TOP}/r;protocol=file;branch=main"' });
    const revision = sh(
      cwd,
      `git() { command git -c user.name=t -c user.email=t@example.org -c protocol.file.allow=always "$@"; }
      git init -qb main s; git -C s commit -q --allow-empty -m 1; git init -qb main r; cd r
      git submodule -q add '${cwd}/s'; git commit -qm 1; git rev-parse HEAD`,
    );
    const { stderr } = await bbfetch(cwd, `fetch a.bb -D TOP=${cwd} -D SRCREV=${revision}`);
    expect(stderr).to.contain("2 sources (1 nested): 0 cached, 2 fetched");
  });

  it("tells a short pause before a retry as it is", async () => {
    web.routes["/a.txt"] = (_request, response) => {
      web.routes["/a.txt"] = "a";
      response.writeHead(503).end();
    };
    expect((await bbfetch(scratch({ "a.bb": source("a") }), "fetch a.bb")).stderr).to.match(/ in 0\.\d+ s: /);
  });

  it("one bad recipe or URL stops no other, and nothing is done for a recipe with errors", async () => {
    const cwd = scratch({ "a.bb": source("gone") + source("a"), "b.bb": `${source("b")}require absent.inc` });
    const { status, stderr } = await bbfetch(cwd, "run a.bb b.bb");
    expect([status, web.asked.toSorted()]).to.deep.equal([1, ["/a.txt", "/gone.txt"]]);
    expect(stderr).to.contain("a.bb:1:13: error").and.contain("1 fetched, 1 failed; 1 recipe left alone");
    expect(existsSync(`${cwd}/work`)).to.equal(false);
  });

  it("nothing is fetched if Python stopped before it could change the sources", async () => {
    const cwd = scratch({
      "a.bb": `${source("a")}python () {\n    if os.system("true"):\n        d.setVar("SRC_URI", "")\n}`,
    });
    const { status, stderr } = await bbfetch(cwd, "fetch a.bb");
    expect([status, web.asked]).to.deep.equal([1, []]);
    expect(stderr).to.contain("a.bb:3:1: error[unknown-value]");
  });

  it("check, verify and clean report each source as JSON", async () => {
    const cwd = scratch({ "a.bb": source("a") + source("b") });
    const statuses = async (verb) => {
      const { status, stdout } = await bbfetch(cwd, `${verb} a.bb --json`);
      return [status, ...jsonLines(stdout)[0].sources.map((result) => result.status)];
    };
    expect(await statuses("check")).to.deep.equal([0, "available", "available"]);
    expect(await statuses("fetch")).to.deep.equal([0, "fetched", "fetched"]);
    writeFileSync(`${cwd}/downloads/b.txt`, "x");
    expect(await statuses("verify")).to.deep.equal([1, "intact", "failed"]);
    expect(await statuses("clean")).to.deep.equal([0, "removed", "removed"]);
    expect(readdirSync(`${cwd}/downloads`)).to.deep.equal([]);
  });

  it("check names a dead upstream although a mirror has the file", async () => {
    const cwd = scratch({ "a.bb": `SRC_URI = "${web.url}/gone/a.txt"\nMIRRORS = "http://.*/.* ${web.url}/"` });
    const { status, stderr } = await bbfetch(cwd, "check a.bb");
    expect(status).to.equal(1);
    expect(stderr).to.contain("404").and.contain(`${web.url}/a.txt`).and.contain("hint: a mirror has it");
  });

  it("shards share out the downloads with no overlap", async () => {
    const names = Array.from({ length: 12 }, (_, number) => `f${number}`);
    for (const name of names) web.routes[`/${name}.txt`] = name;
    const files = { "a.bb": names.map(source).join(""), "b.bb": names.map(source).join("") };
    await Promise.all([1, 2, 3].map((index) => bbfetch(scratch(files), `fetch . --shard ${index}/3`)));
    expect(web.asked.toSorted()).to.deep.equal(names.map((name) => `/${name}.txt`).sort());
  });

  it("--map renames the fetcher's variables", async () => {
    const cwd = scratch({ "a.bb": source("a").replace("SRC_URI", "STATE") });
    await bbfetch(cwd, "fetch a.bb --map SRC_URI=STATE --map DL_DIR=STATE_DIR -D STATE_DIR=state");
    expect(existsSync(`${cwd}/state/a.txt.done`)).to.equal(true);
  });

  it("Ctrl-C ends a transfer and leaves no file under its final name", async () => {
    const cwd = scratch({ "a.bb": source("a") });
    let child;
    web.routes["/a.txt"] = (_request, response) =>
      response.writeHead(200, { "content-length": 9 }).write("a", () => child.kill("SIGINT"));
    const { status, stderr } = await bbfetch(cwd, "fetch a.bb", { onStart: (started) => (child = started) });
    expect([status, stderr.includes("interrupted"), existsSync(`${cwd}/downloads/a.txt`)]).to.deep.equal([
      130,
      true,
      false,
    ]);
  });

  it("a terminal shows bytes and rate while they arrive", async function () {
    needs(this, "script");
    let finish;
    web.routes["/a.txt"] = (_request, response) => {
      response.writeHead(200, { "content-length": 4000 }).write("a".repeat(2000));
      finish = () => response.end("a".repeat(2000));
    };
    const cwd = scratch({ "a.bb": `SRC_URI = "${web.url}/a.txt"` });
    const onStart = (child) =>
      child.stdout.on("data", (chunk) => chunk.includes("50%") && (finish?.(), (finish = undefined)));
    const { stdout } = await run("script", ["-qec", `'${process.execPath}' '${COMMAND}' fetch a.bb`, "/dev/null"], {
      cwd,
      onStart,
    });
    expect(stdout)
      .to.match(/a\.txt {2}2\.0 kB of 4\.0 kB \(50%\), [\d.]+ \w?B\/s/)
      .and.contain("1 fetched");
  });
});
