import type { Problem } from "../../common/problem.js";
import type { Scheme } from "../scheme.js";
import type { Checksums, ChecksumOrigins } from "./checksums.js";
import type { UrlParts } from "./url.js";

export interface Revision {
  /** The `name` parameter that it belongs to, or `default`. */
  readonly name: string;
  /** As written. While it floats: `AUTOINC` for the newest revision, or else a branch, a tag or the like. */
  readonly value: string;
  /** Whether only the server can say which revision is meant. */
  readonly floating: boolean;
  /** The variable that gave it, unless the URL or a default did. */
  readonly variable?: string;
  /** What `value` was before the server was asked. */
  readonly pinnedFrom?: string;
}

/**
 * - `file`: one file in `DL_DIR`, which appears complete or not at all.
 * - `repository`: a directory that is brought up to date in place.
 * - `local`: something that is on disk already.
 */
export type SourceKind = "file" | "repository" | "local";

/** A URL and its parts. `user` and `password` may come from the parameters `user` and `pswd`. */
export interface SourceUrl extends UrlParts {
  /** As written. */
  readonly url: string;
}

/** A URL with all that follows from it without the network. `Details` is its scheme's own. */
export interface Source<Details = unknown> extends SourceUrl {
  readonly scheme: Scheme<Details>;
  readonly kind: SourceKind;
  /** Where it is, or will be once it is fetched. Where a floating revision is part of it, it is provisional. */
  readonly localpath: string;
  /** The URL that is contacted, and that mirror tables are matched against. Usually `url`. */
  readonly remote: string;
  /** @internal The `NAME` of its `SRC_URI[NAME.sha256sum]` flags, if they have one. */
  readonly checksumName: string | undefined;
  /** The digests that the recipe expects. An empty one counts as absent. */
  readonly checksums: Checksums;
  /** @internal Whether having no checksum is a warning or an error. */
  readonly expectsChecksum: boolean;
  /** @internal */
  readonly checksumOrigins: ChecksumOrigins;
  readonly revisions: readonly Revision[];
  /** The file names under which mirrors keep this repository, best first. */
  readonly mirrorTarballs: readonly string[];
  /** For a local source that was not found: every place that was tried. */
  readonly searched: readonly string[] | undefined;
  /** Whether it is fetched again on every run. */
  readonly volatile: boolean;
  readonly warnings: readonly Problem[];
  readonly details: Details;
}

/** A source that another one needs, such as a submodule. It inherits no `SRCREV` and no checksum flag. */
export interface Dependency {
  readonly url: string;
  /** Stands for `SRCREV`. */
  readonly revision?: string | undefined;
  readonly checksums?: Checksums | undefined;
}
