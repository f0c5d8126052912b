// Lists the entries of an npm-shrinkwrap.json or package-lock.json, in one shape for lockfile versions 1, 2 and 3.

import { BbfetchError } from "../../../common/error.js";
import { asObject, type JsonObject, parseObject, textAt } from "./json.js";
import { isPackageName } from "./npm-package.js";

export interface LockEntry {
  /** Relative to the project, such as `node_modules/a/node_modules/@b/c`. */
  readonly location: string;
  /** The name that it is installed under. */
  readonly name: string;
  readonly version: string | undefined;
  /** Where it comes from: a URL, a git specifier, or `file:` and a path. */
  readonly resolved: string | undefined;
  readonly integrity: string | undefined;
  readonly dev: boolean;
  readonly bundled: boolean;
}

const MODULES = "node_modules/";

/** No longer path could be created. It also bounds how deep an old lockfile nests. */
const MAX_LOCATION_LENGTH = 4096;

export function invalidLockfile(why: string, hint = "make the file again with `npm shrinkwrap`"): BbfetchError {
  return new BbfetchError("invalid-lockfile", why, { hint });
}

function entryAt(location: string, name: string, data: unknown): LockEntry {
  if (/(?:^|\/)\.{0,2}(?:\/|$)|[;\p{Cc}]/u.test(location) || location.length > MAX_LOCATION_LENGTH) {
    throw new BbfetchError("path-escape", `${JSON.stringify(location)} is no place within the project`, {
      hint: "find out who wrote that into the lockfile",
    });
  }
  const fields = asObject(data);
  if (!fields || !isPackageName(name)) throw invalidLockfile(`${location} does not describe a package`);
  const resolved = textAt(fields, "resolved");
  return {
    location,
    name,
    version: textAt(fields, "version"),
    resolved: fields.link === true && resolved ? `file:${resolved}` : resolved,
    integrity: textAt(fields, "integrity"),
    dev: fields.dev === true,
    bundled: fields.inBundle === true,
  };
}

/** Versions 2 and 3. Besides packages they list the project, its workspaces and what its links lead to. */
function fromPackages(packages: JsonObject): LockEntry[] {
  return Object.entries(packages).flatMap(([location, data]) => {
    const modules = `/${location}`.lastIndexOf(`/${MODULES}`);
    if (modules < 0 || location.startsWith("../")) return [];
    return [entryAt(location, location.slice(modules + MODULES.length), data)];
  });
}

/** Version 1, where the `version` of what no registry holds says where it comes from. */
function fromDependencies(parent: unknown, prefix: string): LockEntry[] {
  return Object.entries(asObject(asObject(parent)?.dependencies) ?? {}).flatMap(([name, data]) => {
    const entry = entryAt(prefix + MODULES + name, name, data);
    const nested = fromDependencies(data, `${entry.location}/`);
    if (asObject(data)?.bundled === true) return nested;
    const version = entry.version?.replace(/^npm:.+@/, "");
    const origin = version !== undefined && /[:/]/.test(version);
    return [origin ? { ...entry, version: undefined, resolved: version } : { ...entry, version }, ...nested];
  });
}

export function readLockfile(text: string): LockEntry[] {
  const lockfile = parseObject(text);
  if (!lockfile) throw invalidLockfile("it is not a JSON object");
  const packages = asObject(lockfile.packages);
  if (packages) return fromPackages(packages);
  const dependencies = asObject(lockfile.dependencies);
  if (!dependencies && lockfile.lockfileVersion === undefined) throw invalidLockfile("it is not an npm lockfile");
  return fromDependencies(lockfile, "");
}
