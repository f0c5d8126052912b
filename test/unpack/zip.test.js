import { expect } from "chai";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { needs } from "../support/clients.js";
import { numbers, zipOf } from "./builders.js";
import {
  expectFailure,
  expectSameTree,
  fileWith,
  made,
  names,
  NO_PROGRAMS,
  read,
  SOURCE_TREE,
  unpacked,
  withByteFlipped,
} from "./support.js";

function expectUnzipsTree(file, options = NO_PROGRAMS, flags = "") {
  // unzip ends with 1 after a warning, and leaves the times of links alone.
  return expectSameTree(file, `f() { LC_ALL=C.UTF-8 unzip -qo ${flags} "$1" || [ $? = 1 ]; }; f`, options, {
    linkTimes: false,
  });
}

describe("zip archives, beside unzip", () => {
  before(function () {
    needs(this, "zip", "unzip", "tar");
  });

  const recipes = {
    "extended timestamps": 'zip -qry "$OUT" top',
    "stored members": 'zip -qry0 "$OUT" top',
    "no directories": 'zip -qryD "$OUT" top',
    zip64: 'zip -qry -fz "$OUT" top',
    "data descriptors": 'zip -qry - top | cat > "$OUT"',
    "bzip2 members": 'zip -qry -Z bzip2 "$OUT" top',
    "DOS names and attributes": 'zip -qrk "$OUT" top/bin/run top/a.txt',
    "a long comment": 'zip -qry "$OUT" top; seq 999 | zip -qz "$OUT"',
    "a script before it": 'zip -qry z.zip top; (echo "#!/bin/sh"; cat z.zip) > "$OUT"',
    "padding after it": 'zip -qry "$OUT" top; head -c 5000 /dev/zero >> "$OUT"',
    "a stored zip as its last member": 'zip -q inner.zip top/nothing; zip -q0 "$OUT" top/a.txt inner.zip',
    "large members": 'seq 500000 > top/big; zip -q1 "$OUT" top/big; cp top/big raw; zip -q0 "$OUT" raw',
  };
  for (const [title, script] of Object.entries(recipes)) {
    it(`reads one with ${title}`, () => expectUnzipsTree(made("a.zip", `${SOURCE_TREE}; cd s; ${script}`)));
  }

  it("takes plain times as local, and extended ones as universal", async () => {
    const script = `echo > winter; echo > summer; touch -d '2020-01-01 12:00:01' winter; touch -d '2020-07-01 12:00' summer
      cp -p winter exact; zip -qX "$OUT" winter summer; zip -q "$OUT" exact`;
    const file = made("a.zip", script);
    const zone = process.env.TZ;
    process.env.TZ = "America/New_York";
    try {
      await expectUnzipsTree(file);
    } finally {
      if (zone === undefined) delete process.env.TZ;
      else process.env.TZ = zone;
    }
  });

  it("derives names and modes as unzip does for each system", async () => {
    const utf8 = Buffer.from("néw");
    const unicodePath = Buffer.concat([numbers([2, 0x7075], [2, 5 + utf8.length], [1, 1], [4, crc32("old")]), utf8]);
    const members = [
      ...[0o100666, 0o104755, 0o10644].map((mode) => ({ name: `unix-${mode}`, mode })),
      ...[0, 0o100664, 0o100775].map((mode) => ({ name: `dos-${mode}`, system: 0, mode })),
      ...[10, 11, 19].map((system) => ({ name: `system-${system}`, system, mode: 0o100755 })),
      ...["a\\b", "c/d\\e", "dos\x82\x9b\xe1", "dir/"].map((name) => ({ name, system: 0 })),
      ...["f\\g", "unix\x82", "con\x01trol", "version;1", "late/x", "/absolute"].map((name) => ({ name, mode: 0o644 })),
      { name: "late/", mode: 0o40700 },
      { name: "read-only", system: 0, dos: 1 },
      { name: "old", system: 0, extra: unicodePath },
      { name: "old-time", mode: 0o644, extra: numbers([2, 0x5855], [2, 8], [4, 5], [4, 1e9]) },
    ];
    await expectUnzipsTree(fileWith("a.zip", zipOf(members)));
  });

  it("converts the line endings of text files only", async () => {
    const members = [
      { name: "text", mode: 0o644, text: true, data: "a\r\nb\rc\n\r\r\nd\x1ae\r" },
      { name: "long", mode: 0o644, text: true, data: `x${"\r\n".repeat(700_000)}` },
      { name: "binary", mode: 0o644, data: "\0\r\n" },
    ];
    const file = fileWith("a.zip", zipOf(members));
    await expectUnzipsTree(file, { dos: true }, "-a");
    await expectUnzipsTree(file);
  });

  it("has unzip decode Deflate64, or names it", async function () {
    needs(this, "7z");
    const file = made(
      "a[1].zip",
      'mkdir s; cd s; seq 9999 > ./-a[b]; seq 999 > ./-ab; 7z a -tzip -mm=Deflate64 ../z.zip .; mv ../z.zip "$OUT"',
    );
    expect(read(await unpacked(file), "-a[b]")).to.equal(read(file, "../s/-a[b]"));
    await expectFailure(unpacked(file, NO_PROGRAMS), "missing-program");
  });

  it("refuses damage in a deflated member, small or large", async () => {
    for (const count of [5000, 500_000]) {
      const bytes = readFileSync(made("a.zip", `seq ${count} > f; zip -q1 "$OUT" f`));
      await expectFailure(unpacked(fileWith("a.zip", withByteFlipped(bytes, 3000))), "damaged-archive");
    }
  });
});

describe("zip archives", () => {
  const unzipped = (members, options) => unpacked(fileWith("a.zip", zipOf(members)), options);

  it("reads an empty one", async () => {
    expect(names(await unzipped([]))).to.deep.equal([]);
  });

  it("heeds the base path and, like BitBake, not the strip level", async () => {
    expect(names(await unzipped([{ name: "a/b/c" }], { basePath: "a", stripLevel: 1 }))).to.deep.equal(["b", "b/c"]);
  });

  it("keeps a UTF-8 name from DOS, and makes a member without a mode readable", async () => {
    const root = await unzipped([{ name: "\xc3\xa9", system: 0, flags: 0x800, data: "e" }, { name: "plain" }]);
    expect(read(root, "é")).to.equal("e");
    expect(statSync(join(root, "plain")).mode & 0o700).to.equal(0o600);
  });

  it("reads more members than its count can express", async () => {
    const members = Array.from({ length: 0x10002 }, (_, index) => ({ name: String(index) }));
    const rename = (path) => (path === "65537" ? path : undefined);
    expect(names(await unzipped(members, { rename }))).to.deep.equal(["65537"]);
  });

  const sound = zipOf([{ name: "a", data: "content" }]);
  const broken = {
    "an empty file": Buffer.alloc(0),
    "a missing end": sound.subarray(0, -5),
    "a missing start": sound.subarray(5),
    "a wrong checksum": withByteFlipped(sound, 33),
    "a wrong count": withByteFlipped(sound, -12),
    "a wrong directory": withByteFlipped(sound, 38),
    "a member larger than it claims": zipOf([{ name: "a", data: "x".repeat(2e6), size: 5 }]),
    "a missing zip64 field": zipOf([{ name: "a", size: 0xffffffff }]),
    "a member without a name": zipOf([{ name: "" }]),
  };
  for (const [title, bytes] of Object.entries(broken)) {
    it(`refuses ${title}`, () => expectFailure(unpacked(fileWith("a.zip", bytes)), "damaged-archive"));
  }

  it("says that encryption and unknown methods are not supported", async () => {
    await expectFailure(unzipped([{ name: "a", flags: 1 }]), "unsupported-archive");
    await expectFailure(unzipped([{ name: "a", method: 98 }]), "unsupported-archive");
  });
});
