import { isSince, type Release } from "./version.js";

/** Every way in which the version-control fetchers differ between releases, with the first release that behaves so. */
const SINCE = {
  // git
  /** The clone of a URL without a host does not start with a dot. */
  dropsLeadingDot: "jethro",
  /** A space in the path is `_` in the clone's name. */
  replacesSpaces: "dunfell",
  /** `;subdir=` moves the checkout. Before, it was ignored. */
  heedsSubdir: "kirkstone",
  /** Parentheses in the path are `_` in the clone's name. */
  replacesParentheses: "scarthgap",
  /** The path of a checkout's `origin` has `%` escapes for all but letters, digits and `_.-~/`. */
  quotesOrigin: "walnascar",
  /** A shallow tarball is made by a shallow fetch, with no clone. Before, it was cut out of a full clone. */
  fetchesShallow: "walnascar",
  /** The shallow tarball of a URL with `;tag=` holds that tag, and is named after it. */
  shallowKeepsTag: "whinlatter",
  /** A checkout has a second remote, `dldir`, which is the clone in `DL_DIR`. */
  downloadRemote: "wrynose",
  /** The `HEAD` and the branch of a `subpath` checkout are at the revision. Before, they were the clone's. */
  subpathMovesHead: "wrynose",

  // The names of other downloads
  /** An hg source is a clone. Before, it was a tarball of one revision. */
  hgClones: "jethro",
  /** A p4 tarball's name holds the module. */
  p4NamesModule: "hardknott",
  /** An svn tarball's name says whether the revision is a peg revision. */
  svnNamesPeg: "honister",
  /** An osc tarball's name holds the project without a leading dot. */
  oscNamesBareProject: "kirkstone",
} as const satisfies Record<string, Release>;

export function vcsBehaves(release: Release, behaviour: keyof typeof SINCE): boolean {
  return isSince(release, SINCE[behaviour]);
}
