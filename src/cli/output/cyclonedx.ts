// Source lists as a CycloneDX 1.6 bill of materials.
import { randomUUID } from "node:crypto";
import { VERSION } from "../../common/version.js";
import { basename } from "../../common/path.js";
import { DIGEST_LENGTHS, parseUrl, type ChecksumAlgorithm, type UrlParts } from "../../fetch/planning.js";
import type { ListedSource, Listing } from "../../metadata/listing.js";
import { attempt, type Recipe } from "../../metadata/recipe.js";
import { addressOf, packageOf } from "./package-url.js";

export type Component = Record<string, unknown>;

const ALGORITHMS: Partial<Record<ChecksumAlgorithm, string>> = {
  md5: "MD5",
  sha1: "SHA-1",
  sha256: "SHA-256",
  sha384: "SHA-384",
  sha512: "SHA-512",
};

const unlessEmpty = <T>(items: readonly T[]): readonly T[] | undefined => (items.length > 0 ? items : undefined);

/** The schema refuses a malformed digest, which lint reports. */
function hashesOf({ checksums }: ListedSource): object[] {
  return (Object.entries(checksums) as [ChecksumAlgorithm, string][])
    .filter(([name, digest]) => ALGORITHMS[name] && new RegExp(`^[0-9a-f]{${DIGEST_LENGTHS[name]}}$`, "i").test(digest))
    .map(([name, content]) => ({ alg: ALGORITHMS[name], content }));
}

/** BitBake's `&` and `|` are SPDX's AND and OR. The names stay as the recipe has them. */
function licensesOf(license: string | undefined): object[] {
  const expression = license?.replaceAll("&", " AND ").replaceAll("|", " OR ").replace(/\s+/g, " ").trim();
  if (!expression) return [];
  return expression === "CLOSED" ? [{ license: { name: expression } }] : [{ expression }];
}

function isPatch({ path, params }: UrlParts): boolean {
  if (params.apply !== undefined) return /^(?:1|y|yes|true)$/i.test(params.apply);
  return /\.(?:patch|diff)(?:\.(?:gz|bz2|xz|Z))?$/.test(path);
}

function referenceTo(source: ListedSource, parts: UrlParts): object {
  const { revision, floating } = source;
  return {
    type: revision === undefined ? "source-distribution" : "vcs",
    url: addressOf(source.url, parts),
    comment: revision && `revision ${revision}${floating ? " (floating)" : ""}`,
    hashes: unlessEmpty(hashesOf(source)),
  };
}

function sourceComponent(source: ListedSource, parts: UrlParts, listing: Listing): Component {
  const { name, version, purl } = packageOf(source, parts, listing.pv ?? undefined);
  const hashes = unlessEmpty(hashesOf(source));
  return { type: "library", name, version, purl, hashes, externalReferences: [referenceTo(source, parts)] };
}

/** A recipe, with a nested component for each of its remote sources. */
export function componentOf(recipe: Recipe, listing: Listing): Component {
  const read = (name: string): string | undefined =>
    attempt(recipe, [], name, () => recipe.d.getVar(name)) || undefined;
  const sources = listing.sources
    .filter(({ localpath }) => localpath !== null)
    .map((source) => ({ source, parts: parseUrl(source.url) }));
  const patches = sources.filter(({ parts }) => isPatch(parts));
  const remote = sources.filter(({ parts }) => parts.type !== "file");
  const nested = remote
    .filter((one) => !patches.includes(one))
    .map(({ source, parts }) => sourceComponent(source, parts, listing));
  const name = listing.pn ?? basename(listing.file);
  const layer = read("FILE_LAYERNAME");
  const version = listing.pv === null ? "" : `@${encodeURIComponent(listing.pv)}`;
  const commits = remote.flatMap(({ source }) =>
    source.revision && !source.floating ? [{ uid: source.revision }] : [],
  );
  const diffs = patches.map(({ source, parts }) => ({
    type: "unofficial",
    diff: { url: addressOf(source.url, parts) },
  }));
  const properties = [
    { name: "bbfetch:recipe", value: listing.file },
    ...listing.problems.map(({ message }) => ({ name: "bbfetch:problem", value: message })),
  ];
  return {
    type: "library",
    "bom-ref": [listing.file, listing.variant].filter(Boolean).join(":"),
    name,
    version: listing.pv ?? undefined,
    description: read("SUMMARY"),
    licenses: unlessEmpty(licensesOf(read("LICENSE"))),
    purl: `pkg:yocto/${[layer?.toLowerCase(), read("BPN") ?? name].flatMap((part) => (part ? [encodeURIComponent(part)] : [])).join("/")}${version}`,
    externalReferences: unlessEmpty(remote.map(({ source, parts }) => referenceTo(source, parts))),
    pedigree:
      commits.length + diffs.length > 0 ? { commits: unlessEmpty(commits), patches: unlessEmpty(diffs) } : undefined,
    properties,
    components: unlessEmpty([...new Map(nested.map((component) => [JSON.stringify(component), component])).values()]),
  };
}

export function billOfMaterials(components: readonly Component[]): object {
  return {
    $schema: "http://cyclonedx.org/schema/bom-1.6.schema.json",
    bomFormat: "CycloneDX",
    specVersion: "1.6",
    serialNumber: `urn:uuid:${randomUUID()}`,
    version: 1,
    metadata: {
      timestamp: new Date().toISOString(),
      lifecycles: [{ phase: "pre-build" }],
      tools: { components: [{ type: "application", name: "bbfetch", version: VERSION }] },
    },
    components,
  };
}
