// Does with git what repo's manual says of init, manifest and sync, for manifests with one remote.

import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync } from "node:fs";
import { parseArgs } from "node:util";

const options = {
  "manifest-url": { type: "string", short: "u" },
  "manifest-branch": { type: "string", short: "b" },
  "manifest-name": { type: "string", short: "m" },
  "no-clone-bundle": { type: "boolean" },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const clone = (branch, url, path) => execFileSync("git", ["clone", "-q", "-b", branch, url, path]);
const manifest = () => readFileSync(".repo/manifest.xml", "utf8");

const commands = {
  init() {
    clone(values["manifest-branch"], values["manifest-url"], ".repo/manifests");
    copyFileSync(`.repo/manifests/${values["manifest-name"]}`, ".repo/manifest.xml");
  },
  manifest: () => console.log(manifest()),
  sync() {
    const origin = execFileSync("git", ["-C", ".repo/manifests", "remote", "get-url", "origin"], { encoding: "utf8" });
    const remote = new URL(/fetch="(.*?)"/.exec(manifest())[1], origin.trim()).href.replace(/\/$/, "");
    for (const [, name, path, revision] of manifest().matchAll(
      /<project name="(.*?)" path="(.*?)" revision="(.*?)"/g,
    )) {
      clone(revision, `${remote}/${name}`, path);
    }
  },
};
commands[positionals[0]]();
