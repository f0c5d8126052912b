import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { fixChecksums, lint, openWorkspace } from "../../src/api/index.js";
import { digest } from "../support/fetching.js";
import { scratch } from "../support/scratch.js";
import { reply, serve } from "../support/web.js";
import { A, B, filesOf, LAYER, MD5, RECIPE } from "./support.js";

describe("fixChecksums", () => {
  let web, a, b;
  beforeEach(async () => {
    web = await serve({
      "/a.tgz": "a",
      "/login.tar.gz": "\n<!DOCTYPE html><title>Sign in</title>",
      "/b-1.0.tgz": "b",
      "/v2/a.tgz": "b",
      "/demo-1.0.tgz": "a",
      "/demo-2.0.tgz": "b",
    });
    [a, b] = [`${web.url}/a.tgz`, `${web.url}/b-1.0.tgz`];
  });
  afterEach(() => web.close());

  const flag = (sum, name) => `SRC_URI[${name ? `${name}.` : ""}sha256sum] = "${sum}"`;

  async function layer(given, define = {}) {
    const dir = scratch({ ...LAYER, ...filesOf(given) });
    const options = { cwd: dir, layers: [dir], define: { BB_ALLOWED_NETWORKS: "127.0.0.1", ...define } };
    const workspace = await openWorkspace(options);
    const recipes = () => readdirSync(dir).filter((name) => name.endsWith(".bb"));
    return {
      dir,
      fix: (options) => fixChecksums(workspace, recipes(), options),
      errors: () => lint(workspace, recipes()).filter(({ severity }) => severity === "error"),
      read: (name = RECIPE) => readFileSync(join(dir, name)),
    };
  }

  /** Afterwards the files are as `changed` says, or else as they were; no error is left; and a second run changes nothing. */
  async function fixes(given, changed) {
    const { fix, errors, read } = await layer(given);
    expect((await fix()).problems).to.deep.equal([]);
    for (const [name, content] of Object.entries({ ...filesOf(given), ...filesOf(changed) })) {
      expect(read(name).toString("latin1"), name).to.equal(Buffer.from(content).toString("latin1"));
    }
    expect(errors()).to.deep.equal([]);
    expect(await fix()).to.deep.equal({ changes: [], problems: [] });
  }

  async function refuses(given, code) {
    const { changes, problems } = await (await layer(given)).fix();
    expect(changes).to.deep.equal([]);
    expect([...new Set(problems.map((problem) => problem.code))]).to.deep.equal([code]);
  }

  it("refuses a web page that is served for an archive", () =>
    refuses([`SRC_URI = "${web.url}/login.tar.gz"`], "cannot-fix"));

  it("refuses a download that disagrees with a flag that is meant for it", () =>
    refuses([`SRC_URI = "${a};name=i"`, flag(B)], "cannot-fix"));

  it("writes beside an unused flag that agrees", () => {
    const start = [`SRC_URI = "${a};name=i"`, flag(A)];
    return fixes(start, [...start, flag(A, "i")]);
  });

  it("writes after the statement", () =>
    fixes([`SRC_URI = "${a} \\`, '  "', "", 'S = "x"'], [`SRC_URI = "${a} \\`, '  "', flag(A), "", 'S = "x"']));

  it("writes after the flags that follow the statement", () => {
    const start = [`SRC_URI = "${a} ${b};name=b"`, "", flag(A)];
    return fixes([...start, 'S = "x"'], [...start, flag(B, "b"), 'S = "x"']);
  });

  it("writes after the URL's md5", () => {
    const start = [`SRC_URI = "${a}"`, 'S = "x"', `SRC_URI[md5sum] = "${MD5}"`];
    return fixes([...start, 'B = "y"'], [...start, flag(A), 'B = "y"']);
  });

  it("fills an empty flag or parameter", () =>
    fixes(
      [`SRC_URI = "${a} ${b};sha256sum=;name=b"`, flag("")],
      [`SRC_URI = "${a} ${b};sha256sum=${B};name=b"`, flag(A)],
    ));

  for (const [form, save] of Object.entries({
    CRLF: (text) => text.replaceAll("\n", "\r\n"),
    CR: (text) => text.replaceAll("\n", "\r"),
    "a last line with no end": (text) => text.slice(0, -1),
    "a byte-order mark": (text) => `\ufeff${text}`,
    "Latin-1": (text) => Buffer.from(text, "latin1"),
    "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  })) {
    it(`keeps ${form}`, () =>
      fixes(
        { [RECIPE]: save(`# é\nSRC_URI = "${a} \\\n ${b}"  \n`) },
        { [RECIPE]: save(`# é\nSRC_URI = "${a} \\\n ${b};name=b"  \n${flag(A)}\n${flag(B, "b")}\n`) },
      ));
  }

  it("leaves a shared digest to the URL that matches it", () =>
    fixes([`SRC_URI = "${a} ${b}"`, flag(B)], [`SRC_URI = "${a};name=a ${b}"`, flag(B), flag(A, "a")]));

  it("puts the digest into a URL whose name is taken", () =>
    fixes(
      [`SRC_URI = "${a};name=x ${b};name=x"`],
      [`SRC_URI = "${a};name=x ${b};name=x;sha256sum=${B}"`, flag(A, "x")],
    ));

  it("writes one digest for one download under two URLs", () =>
    fixes([`SRC_URI = "${a} ${a};subdir=x"`], [`SRC_URI = "${a} ${a};subdir=x"`, flag(A)]));

  it("fixes a URL of another machine", () =>
    fixes(
      [`SRC_URI = "${a}"`, flag(A), `SRC_URI:append:arm = " ${b}"`],
      [`SRC_URI = "${a}"`, flag(A), `SRC_URI:append:arm = " ${b};name=b"`, flag(B, "b")],
    ));

  it("fixes a class's URL in the recipe, and names the recipe's own", () =>
    fixes(
      { [RECIPE]: [`SRC_URI = "${b}"`, "inherit index", 'S = "x"'], "classes/index.bbclass": [`SRC_URI += "${a}"`] },
      [`SRC_URI = "${b};name=b"`, flag(B, "b"), "inherit index", flag(A), 'S = "x"'],
    ));

  it("fixes a shared include once, but each recipe for a URL that depends on it", () => {
    const include = ['V = "1.0"', `SRC_URI = "${web.url}/\${BP}.tgz ${web.url}/b-\${V}.tgz;name=b"`];
    return fixes(
      { [RECIPE]: ["require x.inc"], "demo_2.0.bb": ["require x.inc"], "x.inc": include },
      {
        [RECIPE]: ["require x.inc", flag(A)],
        "demo_2.0.bb": ["require x.inc", flag(B)],
        "x.inc": [...include, flag(B, "b")],
      },
    );
  });

  it("fixes an append's URL in the append", () =>
    fixes(
      { [RECIPE]: [], "demo_%.bbappend": [`SRC_URI += "${a}"`] },
      { "demo_%.bbappend": [`SRC_URI += "${a}"`, flag(A)] },
    ));

  it("fixes a URL from Python after its function", () => {
    const lines = ["python () {", `    d.setVar("SRC_URI", "${a}")`, "}"];
    return fixes([...lines, 'S = "x"'], [...lines, flag(A), 'S = "x"']);
  });

  it("writes after a class that would empty the flag again", () =>
    fixes({ [RECIPE]: [`SRC_URI = "${a}"`, "inherit blank"], "classes/blank.bbclass": [flag("")] }, [
      `SRC_URI = "${a}"`,
      "inherit blank",
      flag(A),
    ]));

  it("fixes 700 crates", () => {
    const names = Array.from({ length: 700 }, (_, index) => `c${index}`);
    for (const name of names) web.routes[`/${name}/1.0.0/download`] = name;
    const lines = [
      'SRC_URI = "\\',
      ...names.map((name) => `  crate://${web.host}/${name}/1.0.0;protocol=http \\`),
      '"',
    ];
    return fixes(lines, [...lines, ...names.map((name) => flag(digest(name), `${name}-1.0.0`))]);
  });

  it("does not take another file of the same name in DL_DIR for the download", () =>
    fixes({ [RECIPE]: [`SRC_URI = "${a}"`], "downloads/a.tgz": "stale" }, [`SRC_URI = "${a}"`, flag(A)]));

  it("gives two files of the same name their own digests", async () => {
    const { fix, read } = await layer([`SRC_URI = "${a};name=one ${web.url}/v2/a.tgz;name=two"`]);
    await fix();
    expect(String(read())).to.include(`${flag(A, "one")}\n${flag(B, "two")}\n`);
  });

  it("takes what DL_DIR has when it is offline", async () => {
    const { fix, read } = await layer(
      { [RECIPE]: [`SRC_URI = "${a}"`], "downloads/a.tgz": "b" },
      { BB_NO_NETWORK: "1" },
    );
    await fix();
    expect(String(read())).to.include(flag(B));
    expect(web.asked).to.deep.equal([]);
  });

  it("leaves what a comment has disabled", () =>
    fixes(["# bbfetch-disable-next-line missing-checksum", `SRC_URI = "${a}"`], {}));

  it("writes nothing beside a digest that disagrees", () =>
    refuses([`SRC_URI = "${b}"`, `SRC_URI[md5sum] = "${MD5}"`], "checksum-mismatch"));

  it("writes nothing if a shared digest matches none of its URLs", () =>
    refuses([`SRC_URI = "${a} ${b}"`, flag(digest("c"))], "checksum-mismatch"));

  it("writes nothing over a computed flag", () =>
    refuses([`SRC_URI = "${a}"`, 'SUM = ""', flag("${SUM}")], "cannot-fix"));

  it("writes nothing into a recipe with errors", () => refuses([`SRC_URI = "${a}"`, "broken"], "cannot-fix"));

  it("writes nothing where one text stands for several machines' URLs", () =>
    refuses([`SRC_URI = "${web.url}/demo-\${V}.tgz"`, 'V = "1.0"', 'V:arm = "2.0"'], "cannot-fix"));

  it("writes nothing into an append whose recipes need different digests", () =>
    refuses(
      { [RECIPE]: [], "demo_2.0.bb": [], "demo_%.bbappend": [`SRC_URI = "${web.url}/\${BP}.tgz"`] },
      "cannot-fix",
    ));

  it("writes the other digests when a download fails", async () => {
    const { fix, read } = await layer([`SRC_URI = "${web.url}/gone.tgz;name=gone ${a}"`]);
    expect((await fix()).problems.map(({ message }) => message)).to.match(/gone\.tgz.*404/s);
    expect(String(read())).to.include(flag(A));
  });

  it("changes nothing in a dry run", async () => {
    const { fix, read } = await layer([`SRC_URI = "${a}"`]);
    const [{ before, after }] = (await fix({ dryRun: true })).changes;
    expect([String(read()), after]).to.deep.equal([before, `${before}${flag(A)}\n`]);
  });

  it("keeps the mode and follows a link", async () => {
    const { dir, fix, read } = await layer({ real: [`SRC_URI = "${a}"`] });
    chmodSync(join(dir, "real"), 0o664);
    symlinkSync("real", join(dir, RECIPE));
    await fix();
    expect(String(read("real"))).to.include(flag(A));
    expect(lstatSync(join(dir, RECIPE)).isSymbolicLink()).to.equal(true);
    expect(statSync(join(dir, "real")).mode & 0o777).to.equal(0o664);
  });

  it("leaves a file that changed during the download", async () => {
    const { dir, fix, read } = await layer([`SRC_URI = "${a}"`]);
    web.routes["/a.tgz"] = (_request, response) => {
      writeFileSync(join(dir, RECIPE), "# edited\n");
      reply(response, 200, "a");
    };
    expect((await fix()).problems.map(({ code }) => code)).to.deep.equal(["file-changed"]);
    expect(String(read())).to.equal("# edited\n");
    expect(readdirSync(dir).sort()).to.deep.equal(["conf", RECIPE, "downloads"]);
  });
});
