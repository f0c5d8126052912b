// Most version-control sources are kept as a tarball of one checkout. This is the part that they share.

import { BbfetchError } from "../../../common/error.js";
import { dirname, resolve } from "../../../common/path.js";
import type { FetchContext } from "../../context.js";
import type { Revision, SourceUrl } from "../../plan/source.js";
import type { Parameter, SchemeContext } from "../../scheme.js";
import { relativePath } from "./address.js";

/** Where BitBake keeps a checkout. */
export interface CheckoutPlace {
  /** What `SVNDIR` or its like names. */
  readonly store: string;
  /** The directory, relative to `store`, that is the top of the tarball. */
  readonly parent: string;
  /** The checkout's path in the tarball. */
  readonly member: string;
}

export interface Snapshot extends CheckoutPlace {
  /** The names of the client's own files, which are left out. */
  readonly exclude?: readonly string[];
  /** The lock file in `parent` that BitBake takes too. */
  readonly lockName?: string;
  /** Makes a checkout at `directory`, whose parent exists. */
  create(directory: string): Promise<unknown>;
  /** Brings an earlier checkout to the wanted revision, and tells whether it is now as good as a new one. */
  reuse?(directory: string): Promise<boolean>;
}

export function scmdataParameter(names: string): Parameter {
  return { name: "scmdata", description: `\`keep\` leaves ${names} in the tarball.` };
}

export function unlessKept({ params }: SourceUrl, ...names: string[]): string[] {
  return params.scmdata === "keep" ? [] : names;
}

export function dotted(path: string): string {
  return path.replaceAll("/", ".");
}

/** The path in `DL_DIR` of the tarball whose name is these fields. */
export function tarballPath(context: SchemeContext, ...fields: string[]): string {
  return context.below(context.downloadDir, `${fields.join("_")}.tar.gz`);
}

/** These systems have one revision for each URL, that of its first name. */
export function revisionOf(revisions: readonly Revision[]): string {
  return revisions[0]?.value ?? "";
}

/** Takes the revision from a client's output, as the first group of `pattern`. */
export function readRevision(output: string, pattern: RegExp, url: string): string {
  const revision = pattern.exec(output)?.[1];
  if (revision) return revision;
  throw new BbfetchError("unknown-revision", `the server names no revision for ${url}`, {
    hint: "check the URL, and that something has been committed there",
  });
}

function relativePlace({ parent, member }: CheckoutPlace): string {
  return relativePath(`./${parent}/${member}`, "the checkout");
}

/** What `clean` removes. A checkout with no directory of its own is never kept. */
export function keptCheckout(place: CheckoutPlace): string[] {
  return place.member === "." ? [] : [resolve(place.store, relativePlace(place))];
}

async function takeOver(
  kept: string,
  directory: string,
  snapshot: Snapshot,
  { files }: FetchContext,
): Promise<boolean> {
  if (!snapshot.reuse || files.kind(kept) !== "directory") return false;
  await files.rename(kept, directory);
  if (await snapshot.reuse(directory)) return true;
  await files.rename(directory, kept);
  return false;
}

/** The client only ever works in a temporary directory, so a killed run leaves no locked or partial checkout. */
export async function writeSnapshot(target: string, snapshot: Snapshot, context: FetchContext): Promise<void> {
  const { files } = context;
  const { store, member, exclude } = snapshot;
  const place = relativePlace(snapshot);
  await files.makeDirectory(store);
  const parent = files.resolveBelow(store, `./${snapshot.parent}`);
  await files.makeDirectory(parent);
  const lock = `${parent}/${snapshot.lockName ?? "checkout.lock"}`;
  await context.withLock(lock, async () => {
    const top = `${await context.temporaryDirectory(lock)}/top`;
    const directory = resolve(top, member);
    const kept = member === "." ? undefined : files.resolveBelow(store, place);
    await files.makeDirectory(dirname(directory));
    if (!(kept && (await takeOver(kept, directory, snapshot, context)))) await snapshot.create(directory);
    await files.createTarball(top, target, { members: [member], exclude });
    if (!kept) return;
    await files.remove(kept);
    await files.rename(directory, kept);
  });
}
