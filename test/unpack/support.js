import { expect } from "chai";
import { createHash } from "node:crypto";
import { lstatSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BbfetchError } from "../../src/common/error.js";
import { unpackFile } from "../../src/unpack/index.js";
import { scratch, sh } from "../support/scratch.js";

/** Leaves bbfetch with no system program. */
export const NO_PROGRAMS = { searchPath: "" };

/** Makes `s/top`, which has one of most things, and packs it as `plain.tar`. */
export const SOURCE_TREE = `
  mkdir -p s/top/{bin,empty,private}; cd s/top
  seq 5000 > a.txt; : > nothing; echo run > bin/run; echo x > 'é ü.txt'; echo long > $(printf 'n%.0s' $(seq 150))
  chmod 755 bin/run; chmod 664 nothing; chmod 700 private
  ln -s ../a.txt bin/up; ln -s /etc/hostname absolute; ln a.txt hard
  find . -exec touch -hd '2020-02-02 02:02:02' {} +; cd ../..; tar -C s -cf plain.tar top`;

/** Times this recent were not set from an archive. */
const STARTED = Date.now() - 60_000;

/** Every entry below `root`, by its name in Latin-1. */
export function snapshot(root, { linkTimes = true } = {}, prefix = "", found = {}) {
  const pathOf = (name) => Buffer.concat([Buffer.from(`${root}/`), Buffer.from(prefix + name, "latin1")]);
  for (const name of readdirSync(pathOf(""), "latin1")) {
    const stats = lstatSync(pathOf(name), { bigint: true });
    const isRecent = stats.mtimeMs > STARTED && stats.mtimeMs < Date.now() + 60_000;
    const time = isRecent || (stats.isSymbolicLink() && !linkTimes) ? "now" : stats.mtimeNs / 1000n;
    let content = "";
    if (stats.isDirectory()) snapshot(root, { linkTimes }, `${prefix}${name}/`, found);
    else if (stats.isSymbolicLink()) content = readlinkSync(pathOf(name), "latin1");
    else if (stats.isFile())
      content = createHash("md5")
        .update(readFileSync(pathOf(name)))
        .digest("hex");
    found[prefix + name] = `mode ${stats.mode.toString(8)}, time ${time}, ${stats.nlink} links, ${content}`;
  }
  return found;
}

export function names(root) {
  return Object.keys(snapshot(root)).sort();
}

export function read(...path) {
  return readFileSync(join(...path), "utf8");
}

/** Unpacks into a new directory, and returns that. */
export async function unpacked(file, options = {}) {
  const root = scratch();
  await unpackFile(file, { root, ...options });
  return root;
}

/** Expects the tree that `command`, given the file, makes in an empty directory. */
export async function expectSameTree(file, command, options = {}, comparison = {}) {
  const wanted = scratch();
  sh(wanted, `${command} "$FILE"`, { FILE: file });
  expect(snapshot(await unpacked(file, options), comparison)).to.deep.equal(snapshot(wanted, comparison));
}

/** Expects a rejection with this code and a hint, and returns the error. */
export async function expectFailure(promise, code) {
  const error = await promise.then(
    () => expect.fail(`expected ${code}`),
    (thrown) => thrown,
  );
  if (!(error instanceof BbfetchError)) throw error;
  expect(error.code, error.message).to.equal(code);
  expect(error.hint).to.be.a("string");
  return error;
}

export function fileWith(name, bytes) {
  const path = join(scratch(), name);
  writeFileSync(path, bytes);
  return path;
}

/** Runs a script in a new directory, and returns the path of the file `name` that it made. */
export function made(name, script) {
  const directory = scratch();
  sh(directory, script, { OUT: join(directory, name) });
  return join(directory, name);
}

/** The same bytes on every run, which no compression shrinks. */
export function noise(size, seed = "") {
  return createHash("shake128", { outputLength: size }).update(seed).digest();
}

export function withByteFlipped(bytes, at) {
  const copy = Buffer.from(bytes);
  copy[at < 0 ? copy.length + at : at] ^= 0x55;
  return copy;
}
