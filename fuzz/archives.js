// Feeds mutated archives to the readers and decoders in src/unpack.
//
//   npx tsx fuzz/archives.js [SEED] [COUNT] [SAMPLE...]
//
// Each sample is mutated COUNT times. A finding is an error other than a BbfetchError, a slow run, a leaked file
// descriptor, a change outside the root, or a decoder that accepts what its system program refuses or decodes otherwise.
// The samples are made with tar, zip, ar, cpio, xz, bzip2 and 7z.

import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { crc32 } from "node:zlib";
import { BbfetchError } from "../src/common/error.js";
import { removeTree, unpackFile } from "../src/unpack/index.js";
import { scratch, sh } from "../test/support/scratch.js";
import { NO_PROGRAMS, noise, snapshot } from "../test/unpack/support.js";

const SLOW_MILLISECONDS = 10_000;

const TREE = `
  mkdir -p top/d; seq 300 > top/a; ln top/a top/hard; ln -s ../../outside top/door; ln -s d top/in; : > top/d/empty
  echo long > top/d/$(printf 'n%.0s' $(seq 120)); for i in 1 2 3 4 5 6; do truncate -s +8K holes; echo $i >> holes; done
  (seq 900; head -c 3000 /dev/zero; head -c 3000 noise) > text; find . -exec touch -hd 2020-01-01 {} +`;

/** The lead and two empty headers of an rpm. */
const RPM_START = `printf '\\xed\\xab\\xee\\xdb'; head -c 92 /dev/zero
  for header in 1 2; do printf '\\x8e\\xad\\xe8\\x01'; head -c 12 /dev/zero; done`;

/** Without this, nearly every change to a header would be stopped by its checksum. */
function mendTar(bytes) {
  for (let at = bytes.indexOf("ustar", 257); at >= 0; at = bytes.indexOf("ustar", at + 1)) {
    const header = bytes.subarray(at - 257, at + 255);
    if (header.length < 512) break;
    const sum = header.fill(" ", 148, 156).reduce((total, byte) => total + byte, 0);
    header.write(`${sum.toString(8).padStart(6, "0")}\0`, 148);
  }
}

function mendXz(bytes) {
  const end = 12 + 4 * bytes[12];
  if (end > 12 && end + 4 <= bytes.length) bytes.writeUInt32LE(crc32(bytes.subarray(12, end)), end);
}

const tar = (flags) => ({ make: `tar -b1 --sort=name --sparse ${flags} -cf - top holes`, mend: mendTar });
const xz = (flags) => ({ make: `xz ${flags} < text`, mend: mendXz, peer: "xz", options: NO_PROGRAMS });

const SAMPLES = {
  "gnu.tar": tar("-Hgnu"),
  "pax0.tar": tar("-Hpax --sparse-version=0.0"),
  "pax1.tar": tar("-Hpax"),
  "plain.zip": { make: "zip -qry z.zip top; cat z.zip", options: { dos: true } },
  "zip64.zip": { make: "zip -qry -fz -Z bzip2 z64.zip top; cat z64.zip", options: NO_PROGRAMS },
  "package.deb": { make: "echo 2.0 > version; tar -b1 -cf data.tar top/a; ar rcD p.a version data.tar; cat p.a" },
  "package.rpm": { make: `${RPM_START}; find top | sort | cpio -oH newc` },
  "archive.7z": { make: "7z a -snl -mhc=off -mx0 z.7z top >&2; cat z.7z" },
  "two.gz": { make: "gzip < text; gzip < top/a", peer: "gzip" },
  "two.bz2": { make: "bzip2 < text; bzip2 < top/a", peer: "bzip2", options: NO_PROGRAMS },
  "split.bz2": { make: "bzip2 -1 < noise; bzip2 < text", peer: "bzip2" },
  "plain.xz": xz("-0"),
  "unchecked.xz": xz("-Cnone --delta --x86 --lzma2=preset=0"),
  "blocks.xz": xz("-Csha256 --block-size=4000 --armthumb --lzma2=preset=0"),
};

/** Returns a function that gives whole numbers below its argument. */
function randomNumbers(seed) {
  const bytes = noise(1024, seed);
  let at = -4;
  return (limit) => bytes.readUInt32LE((at += 4)) % limit;
}

const TOKENS = [
  "../",
  "/",
  "\0",
  "\n",
  "-1",
  "9999999999",
  "\xff\xff\xff\xff",
  "\0\0\0\0",
  "\x80",
  "top/door/",
  ..."0125LKxgS",
];

function mutate(original, random) {
  let bytes = Buffer.from(original);
  // Headers are what matters, and they lie between long runs of zeros.
  const place = () => [0, 1, 2].map(() => random(bytes.length)).find((at, tries) => bytes[at] || tries === 2);
  const changes = [
    () => (bytes[place()] ^= 1 << random(8)),
    () => (bytes[place()] = random(256)),
    () => (bytes[random(Math.min(bytes.length, 40))] = random(256)),
    () => bytes.write(TOKENS[random(TOKENS.length)], place(), "latin1"),
    () => bytes.write(TOKENS[random(TOKENS.length)], place(), "latin1"),
    () => bytes.copy(bytes, place(), ...[place()].flatMap((from) => [from, from + random(64)])),
    () => (bytes = Buffer.concat([bytes.subarray(0, place() + 1), bytes.subarray(random(4) ? place() : bytes.length)])),
  ];
  for (let left = 1 + random(3); left > 0; left--) changes[random(changes.length)]();
  return bytes;
}

function checkAgainstPeer(peer, input, root) {
  const { status, stdout } = spawnSync(peer, ["-dc"], { input, maxBuffer: Infinity });
  if (status !== 0) throw new Error(`accepted what ${peer} refuses`);
  if (!readFileSync(join(root, readdirSync(root)[0])).equals(stdout)) throw new Error(`differs from ${peer}`);
}

/** Returns "accepted" or an error code; throws on a finding. */
async function attempt(name, bytes, { options, peer }) {
  const base = scratch({ [name]: bytes, "outside/kept": "" });
  const root = join(base, "root");
  const surroundings = () => [readdirSync(base), snapshot(join(base, "outside")), readdirSync("/dev/fd").length];
  mkdirSync(root);
  const before = surroundings();
  try {
    const signal = AbortSignal.timeout(SLOW_MILLISECONDS);
    const outcome = await unpackFile(join(base, name), { root, signal, maxBytes: 1 << 26, ...options }).then(
      () => "accepted",
      (error) => (error instanceof BbfetchError ? error.code : Promise.reject(error)),
    );
    if (!isDeepStrictEqual(surroundings(), before)) throw new Error("changed its surroundings or leaked a descriptor");
    if (outcome === "accepted" && peer) checkAgainstPeer(peer, bytes, root);
    return outcome;
  } finally {
    await removeTree(base);
  }
}

const [seed = "1", count = "300", ...chosen] = process.argv.slice(2);
const workshop = scratch({ noise: noise(300_000) });
sh(workshop, TREE);

for (const [name, sample] of Object.entries(SAMPLES)) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  sh(workshop, `(${sample.make}) > ${name}`);
  const original = readFileSync(join(workshop, name));
  await unpackFile(join(workshop, name), { root: scratch(), ...sample.options });
  const outcomes = {};
  for (let index = 0; index < Number(count); index++) {
    const bytes = mutate(original, randomNumbers(`${seed} ${name} ${index}`));
    sample.mend?.(bytes);
    const outcome = await attempt(name, bytes, sample).catch((error) => {
      const kept = join(mkdtempSync(join(tmpdir(), "bbfetch-finding-")), name);
      writeFileSync(kept, bytes);
      console.error(kept, error);
      process.exitCode = 1;
      return "FINDING";
    });
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  }
  console.log(name.padEnd(14), JSON.stringify(outcomes));
}
