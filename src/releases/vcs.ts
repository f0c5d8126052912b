import { isSince, type Release } from "./version.js";

/** How the names of version-control downloads differ between releases, with the first release that names them so. */
const SINCE = {
  /** An hg source is a clone. Before, it was a tarball of one revision. */
  hgClones: "jethro",
  /** A p4 tarball's name holds the module. */
  p4NamesModule: "hardknott",
  /** An svn tarball's name says whether the revision is a peg revision. */
  svnNamesPeg: "honister",
  /** An osc tarball's name holds the project without a leading dot. */
  oscNamesBareProject: "kirkstone",
} as const satisfies Record<string, Release>;

export function hasVcsFeature(release: Release, feature: keyof typeof SINCE): boolean {
  return isSince(release, SINCE[feature]);
}
