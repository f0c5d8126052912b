import { entryOf } from "../common/memo.js";
import { isSince, type Release } from "./version.js";

/** Every way in which fetching differs between releases, with the first release that behaves so. */
const SINCE = {
  /** Only `BB_STRICT_CHECKSUM = "1"` is strict. Before, any value was. */
  strictChecksumNeedsOne: "dizzy",
  /** A mirror table is a run of pairs. Before, each pair needed a line of its own, and other lines were ignored. */
  mirrorsInPairs: "pyro",
  /** `scheme://name` names a host. Before, it named a path. */
  bareHost: "thud",
  /** sha1, sha384 and sha512 are known beside md5 and sha256. */
  moreChecksums: "dunfell",
  /** A `*` in a `file://` URL is an error. Before, it was a pattern. */
  refusesFileGlobs: "gatesgarth",
  /** A recipe's own revision is `SRCREV:pn-NAME`. Before, it was `SRCREV_pn-NAME`. */
  colonInRevisionNames: "honister",
  /** A mirror URL that ends in the upstream file's name gets `downloadfilename` in its place, not after it. */
  mirrorsRenameFiles: "honister",
  /** A missing local file is expected at the last place of `FILESPATH`. Before, it was expected in `DL_DIR`. */
  missingFileInFilespath: "langdale",
  /** A URL's path ends at `?` or `#`, its host is lower case, and a parameter needs no `=`. */
  standardUrls: "walnascar",
  /** `downloadfilename` is taken as written. Before, its `%` escapes were decoded. */
  literalFileNames: "walnascar",
  /** `;sha256sum=` counts in a URL that has a name. Before, it had to be `;NAME.sha256sum=`. */
  plainChecksumParameters: "walnascar",
  /** `goh1sum`, the hash that `go.sum` holds, is known. */
  goChecksums: "walnascar",
  /** `;tag=` may stand beside a revision, which it must then name. Before, it was the revision. */
  tagBesideRevision: "walnascar",
} as const satisfies Record<string, Release>;

export type FetchBehaviour = { readonly [Flag in keyof typeof SINCE]: boolean };

const BEHAVIOURS = new Map<Release, FetchBehaviour>();

export function fetchBehaviour(release: Release): FetchBehaviour {
  return entryOf(BEHAVIOURS, release, () => {
    const flags = Object.entries(SINCE).map(([flag, first]) => [flag, isSince(release, first)]);
    return Object.freeze(Object.fromEntries(flags)) as FetchBehaviour;
  });
}
