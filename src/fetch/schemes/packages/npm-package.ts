// What `npm` and `npmsw` share: a tarball's name in `DL_DIR`, and how it is unpacked.

import { packageBehaviour } from "../../../releases/packages.js";
import type { Release } from "../../../releases/version.js";
import type { FetchContext } from "../../context.js";
import { algorithmsOf, type Checksums } from "../../plan/checksums.js";
import type { Client } from "../../scheme.js";

export const NPM_FOLDER = "npm2";

const CHMOD: Client = { program: "chmod", debianPackage: "coreutils" };
/** Keeps a command line far below the system's limit. */
const DIRECTORIES_PER_COMMAND = 400;

/** `name` or `@scope/name`. Old packages have capitals and some punctuation, but nothing that a path or a URL heeds. */
export function isPackageName(text: string): boolean {
  return /^(?:@[\w.~!*'()-]+\/)?(?!\.)[\w.~!*'()-]+$/.test(text);
}

/** One version, not a range or a tag. */
export function isVersion(text: string): boolean {
  return /^\d+\.\d+\.\d+(?:-[\dA-Za-z.-]+)?(?:\+[\dA-Za-z.-]+)?$/.test(text);
}

/** The tarball's name within `NPM_FOLDER`. Two packages may get the same. */
export function tarballName(name: string, version: string, release: Release): string {
  const { plainNpmNames, scopedNpmNames } = packageBehaviour(release);
  const flat = name.replace("/", "-");
  const kept = scopedNpmNames ? flat : flat.replace("@", "");
  const plain = kept.toLowerCase().replace(/[^a-z\d@-]/g, "");
  return `${plainNpmNames ? plain.replace(/^-+|-+$/g, "") : kept}-${version}.tgz`;
}

export async function hasDigests(file: string, expected: Checksums, { files }: FetchContext): Promise<boolean> {
  for (const algorithm of algorithmsOf(expected)) {
    if ((await files.digest(file, algorithm)) !== expected[algorithm]?.toLowerCase()) return false;
  }
  return true;
}

export interface Tarball {
  readonly file: string;
  /** Absolute and free of links. Nothing is written outside it. */
  readonly directory: string;
}

/** Unpacks each without its top-level directory. None may be meant to lie inside another. */
export async function unpackTarballs(tarballs: readonly Tarball[], context: FetchContext): Promise<void> {
  for (let start = 0; start < tarballs.length; start += DIRECTORIES_PER_COMMAND) {
    const batch = tarballs.slice(start, start + DIRECTORIES_PER_COMMAND);
    for (const { file, directory } of batch) {
      await context.files.unpack(file, { root: directory, format: "tar", stripLevel: 1 });
    }
    // Packages that were packed on Windows have directories that nobody may enter.
    await context.run(["-R", "+X", "--", ...batch.map(({ directory }) => directory)], { client: CHMOD });
  }
}
