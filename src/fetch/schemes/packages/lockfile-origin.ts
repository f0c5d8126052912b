// Turns what a lockfile says of a package's origin into something to fetch.

import { BbfetchError } from "../../../common/error.js";
import { basename } from "../../../common/path.js";
import { words } from "../../../common/words.js";
import type { Release } from "../../../releases/version.js";
import { type ChecksumAlgorithm, type Checksums, DIGEST_LENGTHS } from "../../plan/checksums.js";
import { isObjectName } from "../git/plan.js";
import { invalidLockfile, type LockEntry } from "./lockfile.js";
import { isVersion, tarballName } from "./npm-package.js";

export type Origin =
  | { readonly kind: "tarball"; readonly address: string; readonly file: string; readonly checksums: Checksums }
  | { readonly kind: "git"; readonly url: string }
  /** A tarball or a directory, relative to the project. */
  | { readonly kind: "local"; readonly path: string; readonly checksums: Checksums };

/** npm's short forms for git hosts. `owner/project` with no prefix is on the first. */
const GIT_HOSTS = new Map([
  ["github", "github.com"],
  ["gist", "gist.github.com"],
  ["gitlab", "gitlab.com"],
  ["bitbucket", "bitbucket.org"],
]);

/** The digests of a Subresource Integrity value. As its standard says, unknown algorithms are passed over. */
function readIntegrity({ location, integrity }: LockEntry): Checksums {
  const checksums: Partial<Record<ChecksumAlgorithm, string>> = {};
  for (const word of words(integrity)) {
    const [, name, base64 = ""] = /^(sha(?:1|256|384|512))-([^?]*)/.exec(word) ?? [];
    if (!name) continue;
    const algorithm = name as ChecksumAlgorithm;
    const digits = base64.replace(/={1,2}$/, "");
    if (/[^A-Za-z\d+/]/.test(digits) || digits.length !== Math.ceil((DIGEST_LENGTHS[algorithm] * 4) / 6)) {
      throw invalidLockfile(`the integrity of ${location} is no ${algorithm} digest`);
    }
    const bytes = Array.from(atob(digits), (byte) => byte.charCodeAt(0).toString(16).padStart(2, "0"));
    checksums[algorithm] ??= bytes.join("");
  }
  return checksums;
}

function tarballOrigin(entry: LockEntry, address: string, release: Release): Origin {
  const { location, name, version = "" } = entry;
  const checksums = readIntegrity(entry);
  if (Object.keys(checksums).length === 0) {
    throw new BbfetchError("missing-checksum", `${location} has no integrity, so its download cannot be trusted`, {
      hint: "make the file again with `npm shrinkwrap`, which records one",
    });
  }
  const file = isVersion(version) ? tarballName(name, version, release) : basename(address);
  if (/^\.{0,2}$/.test(file)) throw invalidLockfile(`the address of ${location} names no file`);
  return { kind: "tarball", address, file, checksums };
}

function inLongForm(specifier: string): string {
  const [, prefix = "github", path] = /^(?:([a-z]+):)?(\w[^:]*)$/.exec(specifier) ?? [];
  const host = GIT_HOSTS.get(prefix);
  if (host && path) return `git+https://${host}/${path}`;
  // A colon after an ssh host starts the path, unless a port follows.
  return specifier.replace(/^git:/, "git+git:").replace(/^(git\+ssh:\/\/[^/]*):(?!\d+\/)\/?(?=[^@/]*(?:\/|#))/, "$1/");
}

function gitOrigin({ location }: LockEntry, specifier: string): Origin {
  const [, protocol, repository, commit = ""] = /^git\+([a-z]+):\/\/([^#]+)#?(.*)$/.exec(inLongForm(specifier)) ?? [];
  if (!protocol) throw invalidLockfile(`${location} comes from ${specifier}, which is no tarball, repository or file`);
  if (!isObjectName(commit)) throw invalidLockfile(`${location} is not locked to a commit: ${specifier}`);
  return {
    kind: "git",
    url: `git://${repository};protocol=${protocol};nobranch=1;rev=${commit};destsuffix=${location}`,
  };
}

export function originOf(entry: LockEntry, resolved: string, release: Release): Origin {
  if (resolved.startsWith("file:")) {
    return { kind: "local", path: resolved.replace(/^file:(?:\/\/(?=\/))?/, ""), checksums: readIntegrity(entry) };
  }
  // What follows a semicolon would be read as the URL's parameters.
  if (/[;\s]/.test(resolved)) throw invalidLockfile(`the address of ${entry.location} holds a semicolon or a space`);
  return /^https?:\/\//.test(resolved) ? tarballOrigin(entry, resolved, release) : gitOrigin(entry, resolved);
}
