import { expect } from "chai";
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import { Header } from "tar";
import { SourceResolver } from "../../../../src/fetch/index.js";
import { BITBAKE_SERIES } from "../../../../src/releases/version.js";
import { digest, failure, variables, workshop } from "../../../support/fetching.js";
import { scratch, sh } from "../../../support/scratch.js";
import { serve } from "../../../support/web.js";

export const integrityOf = (bytes, algorithm = "sha512") =>
  `${algorithm}-${Buffer.from(digest(bytes, algorithm), "hex").toString("base64")}`;

/** A `.tar.gz` file. Each member is its content, or the fields of its header. */
export function tarball(members) {
  const blocks = Object.entries(members).flatMap(([path, member]) => {
    const { content = "", ...fields } = typeof member === "string" ? { content: member } : member;
    const [header, body] = [Buffer.alloc(512), Buffer.from(content)];
    new Header({ path, type: "File", mode: 0o644, mtime: new Date(1e12), size: body.length, ...fields }).encode(header);
    return [header, body, Buffer.alloc(-body.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

/** The tarball of an npm package whose `index.js` exports `NAME@VERSION`. */
export const npmTarball = (name, version, members = {}) =>
  tarball({
    "package/package.json": JSON.stringify({ name, version }),
    "package/index.js": `module.exports = "${name}@${version}";`,
    ...members,
  });

/** A web server that is new for each test of the current suite. */
export function useServer() {
  const site = {};
  beforeEach(async () => void Object.assign(site, await serve()));
  afterEach(() => void site.close());
  return site;
}

const withRelease = ({ release = "wrynose", ...values }) => ({ BB_VERSION: BITBAKE_SERIES[release], ...values });

/** What is known of a URL without I/O, with its mirrors. Among the values, `release` stands for `BB_VERSION`. */
export function plan(url, values = {}) {
  const resolver = new SourceResolver(variables({ DL_DIR: "/dl", ...withRelease(values) }), { exists: () => false });
  const source = resolver.resolve(url);
  return { ...source, mirrors: resolver.mirrors(source, "MIRRORS").map((mirror) => mirror.url) };
}

/** A recipe with directories of its own. `run` downloads and unpacks, and `read` reads what was unpacked. */
export function recipe(urls, values = {}) {
  const { dl, out, fetch } = workshop();
  const fetcher = fetch(urls, withRelease(values));
  const run = async () => {
    const results = await fetcher.download();
    await fetcher.unpack(out);
    return results;
  };
  return { downloads: dl, out, fetcher, run, read: (path) => readFileSync(join(out, path), "utf8") };
}

/** The problem of the first source that fails. */
export const problemOf = async (call) => (await failure(call)).find(({ problem }) => problem).problem;

export function expectRefusal(action, code) {
  expect(action).to.throw().with.property("code", code);
}

/** The sorted paths of the files and links below a directory. */
export const filesIn = (directory) =>
  readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(directory, join(entry.parentPath, entry.name)))
    .sort();

/** A git repository of one commit, on a branch that is not `master`. `prepare` runs before the commit. */
export function repository(files, prepare = "") {
  const path = scratch(files);
  const commit = sh(
    path,
    `git init -q -b trunk; ${prepare}
     git add -Af; git -c user.name=test -c user.email=test@example.org commit -qm one; git rev-parse HEAD`,
  );
  return { path, commit };
}

/** Runs a script with the go command cut off from every network service. */
export function withGo(cwd, script, env) {
  const offline = { GOPROXY: "off", GOSUMDB: "off", GOFLAGS: "-mod=mod", GOTOOLCHAIN: "local", GOENV: "off" };
  return sh(cwd, script, { ...offline, GOPATH: scratch(), GOCACHE: scratch(), CGO_ENABLED: "0", ...env });
}
