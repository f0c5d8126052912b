import { expect } from "chai";
import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import {
  copyInto,
  createTarball,
  removeBelow,
  removeTree,
  resolveBelow,
  writeFileBelow,
} from "../../src/unpack/index.js";
import { needs } from "../support/clients.js";
import { scratch, sh } from "../support/scratch.js";
import { expectFailure, names, read, snapshot, SOURCE_TREE, unpacked } from "./support.js";

describe("copyInto", () => {
  it("makes the tree that cp does", async function () {
    needs(this, "tar", "mkfifo");
    const base = scratch();
    sh(
      base,
      `${SOURCE_TREE}; echo > s/top/$'\\xe9'; mkfifo s/top/pipe; seq 400000 > s/top/big; ln -s s/top link; mkdir want; cp -pPRH link want`,
    );
    await copyInto(join(base, "link"), { root: join(base, "got") });
    expect(snapshot(join(base, "got"))).to.deep.equal(snapshot(join(base, "want")));
  });

  it("copies under another path, and merges a directory's content", async () => {
    const [source, root] = [scratch({ f: "new" }), scratch({ "sub/a/g": "old", "sub/kept": "" })];
    await copyInto(join(source, "f"), { root, subdir: "sub", as: "a/g" });
    await copyInto(`${source}/.`, { root, subdir: "sub" });
    expect(names(join(root, "sub"))).to.deep.equal(["a", "a/g", "f", "kept"]);
    expect(read(root, "sub/a/g")).to.equal("new");
  });

  it("leaves a file that is its own destination, also by way of a link", async () => {
    const root = scratch({ f: "kept" });
    symlinkSync("f", join(root, "link"));
    for (const name of ["f", "link"]) await copyInto(join(root, name), { root });
    expect(read(root, "link")).to.equal("kept");
  });

  it("refuses to leave the root, to copy into itself, and to copy nothing", async () => {
    const base = scratch({ "source/f": "" });
    const [source, root] = [join(base, "source"), join(base, "root")];
    for (const as of ["../f", ".."]) await expectFailure(copyInto(source, { root, as }), "path-escape");
    await expectFailure(copyInto(source, { root: join(source, "work") }), "unpack-failed");
    await expectFailure(copyInto(join(base, "gone"), { root }), "unpack-failed");
  });
});

describe("paths below a root", () => {
  let base, root;
  beforeEach(() => {
    base = scratch({ "root/d/f": "", "outside/secret": "secret" });
    root = join(base, "root");
    symlinkSync("d", join(root, "in"));
    symlinkSync("../outside", join(root, "out"));
  });

  it("resolves what stays inside", () => {
    const cases = { "": "", "git/": "git", "a/../b": "b", "in/é": "d/é", [`${root}/x`]: "x", "../root/x": "x" };
    for (const [path, place] of Object.entries(cases)) expect(resolveBelow(root, path)).to.equal(join(root, place));
  });

  it("refuses what does not", () => {
    for (const path of ["..", "a/../../x", "out", "out/x", "gone/../out", "/", `${root}2`, "a\0b"]) {
      expect(() => resolveBelow(root, path), path)
        .to.throw()
        .with.property("code", "path-escape");
    }
  });

  it("removes links without following them", async () => {
    await expectFailure(removeBelow(root, "out/secret"), "path-escape");
    await expectFailure(removeBelow(root, ".."), "path-escape");
    await removeBelow(root, "in/");
    await removeBelow(root, "gone/too");
    expect(names(root)).to.deep.equal(["d", "d/f", "out"]);
    await removeTree(`${root}/out/`);
    await removeBelow(root, root);
    expect(names(base)).to.deep.equal(["outside", "outside/secret"]);
  });

  it("removes names that are not UTF-8", async () => {
    mkdirSync(Buffer.concat([Buffer.from(`${root}/d/`), Buffer.of(0xe9)]));
    await removeTree(root);
    expect(existsSync(root)).to.equal(false);
  });

  it("writes a file, replacing a link", async () => {
    await expectFailure(writeFileBelow(root, "out/secret", "x"), "path-escape");
    await writeFileBelow(root, "out", "é");
    await writeFileBelow(root, "new/f", Uint8Array.of(97));
    expect([read(root, "out"), read(root, "new/f"), read(base, "outside/secret")]).to.deep.equal(["é", "a", "secret"]);
  });
});

describe("createTarball", () => {
  it("packs a tree that GNU tar gives back", async function () {
    needs(this, "tar");
    const base = scratch();
    sh(
      base,
      `${SOURCE_TREE}; cd s/top; for i in $(seq 30); do seq $i > f$i; ln f$i g$i; ln f$i bin/h$i; done
      ln -s $(printf 't%.0s' $(seq 200)) far; ln nnn* long-hard`,
    );
    await createTarball(join(base, "s"), join(base, "a.tar.gz"));
    sh(base, "mkdir got; tar -C got -xpzf a.tar.gz");
    expect(snapshot(join(base, "got"))).to.deep.equal(snapshot(join(base, "s")));
  });

  it("records a fixed owner and time", async function () {
    needs(this, "tar");
    const base = scratch({ "s/HEAD": "" });
    await createTarball(join(base, "s"), join(base, "a.tar.gz"), {
      owner: { name: "oe", id: 7 },
      mtime: new Date(1e12),
    });
    expect(sh(base, "tar --utc -tvf a.tar.gz")).to.match(/ oe\/7 .* 2001-09-09 01:46 \.\/HEAD$/);
  });

  it("packs chosen members, without the excluded names", async () => {
    const base = scratch({ "@m/a": "", "@m/.svn/x": "", "@m/d/.svn/x": "", other: "" });
    await createTarball(base, join(base, "a.tar.gz"), { members: ["@m"], exclude: [".svn"] });
    expect(names(await unpacked(join(base, "a.tar.gz")))).to.deep.equal(["@m", "@m/a", "@m/d"]);
  });

  it("leaves what was there if it fails or is cancelled", async () => {
    const [source, out] = [scratch({ f: "" }), scratch({ "a.tar.gz": "old" })];
    const tarball = join(out, "a.tar.gz");
    await expectFailure(createTarball(source, tarball, { members: ["f", "gone"] }), "unpack-failed");
    const signal = AbortSignal.abort();
    expect(await createTarball(source, tarball, { signal }).catch((error) => error)).to.equal(signal.reason);
    expect(readdirSync(out)).to.deep.equal(["a.tar.gz"]);
    expect(read(tarball)).to.equal("old");
  });
});
