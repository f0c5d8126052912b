// BitBake's ordering of versions.

export interface Version {
  readonly epoch: string;
  readonly version: string;
  readonly revision: string;
}

/** A tilde sorts before the end of the text, which sorts before numbers, then letters, then anything else. */
function rankOf(piece: string | undefined): number {
  if (piece === undefined) return 1;
  if (piece === "~") return 0;
  if (/^\d/.test(piece)) return 2;
  return /^[a-z]/i.test(piece) ? 3 : 4;
}

function order<T>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function compareVersionPart(a: string, b: string): number {
  const pieces = (text: string): string[] => text.match(/\d+|[a-z]+|./gis) ?? [];
  const [ours, theirs] = [pieces(a), pieces(b)];
  for (let index = 0; index < Math.max(ours.length, theirs.length); index++) {
    const [one, other] = [ours[index], theirs[index]];
    const rank = rankOf(one);
    const result = order(rank, rankOf(other)) || (rank === 2 ? order(BigInt(one!), BigInt(other!)) : order(one, other));
    if (result !== 0) return result;
  }
  return 0;
}

/** Negative if `a` is the older. */
export function compareVersions(a: Version, b: Version): number {
  return (
    Number(a.epoch) - Number(b.epoch) ||
    compareVersionPart(a.version, b.version) ||
    compareVersionPart(a.revision, b.revision)
  );
}

/** Reads `epoch:version-revision`, of which only the version is needed. */
export function parseVersion(text: string): Version {
  const [, epoch = "0", rest = ""] = /^[ <>=]*(?:([^:]*):)?(.*?)[ <>=]*$/s.exec(text)!;
  const dash = rest.lastIndexOf("-");
  return dash < 0
    ? { epoch, version: rest, revision: "" }
    : { epoch, version: rest.slice(0, dash), revision: rest.slice(dash + 1) };
}

/** The name, version and revision in `name_version_revision.bb`. */
export function recipeNameParts(file: string): string[] {
  return file
    .slice(file.lastIndexOf("/") + 1)
    .replace(/\.bb(?:append)?$/, "")
    .split("_");
}
