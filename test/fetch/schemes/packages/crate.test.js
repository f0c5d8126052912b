import { expect } from "chai";
import { existsSync, readFileSync } from "node:fs";
import { needs } from "../../../support/clients.js";
import { digest } from "../../../support/fetching.js";
import { scratch, sh } from "../../../support/scratch.js";
import { expectRefusal, filesIn, plan, problemOf, recipe, tarball, useServer } from "./support.js";

describe("crate://", () => {
  describe("naming", () => {
    const MIRRORS = "https://(.*crates.io)/(.*) https://\\1.example.org/\\1";
    const CDN = "static.crates.io.example.org/crates";
    const API = "crates.io.example.org/api/v1/crates";

    for (const [release, place, checksumName] of [
      ["wrynose", CDN, "serde-1.0.0"],
      ["walnascar", API, "serde-1.0.0"],
      ["scarthgap", CDN, "serde-1.0.0"],
      ["langdale", API, "serde"],
      ["kirkstone", CDN, "serde"],
    ]) {
      it(`follows ${release}, but always downloads from the CDN`, () => {
        const flags = { [`SRC_URI[${checksumName}.sha256sum]`]: "ab" };
        const source = plan("crate://crates.io/serde/1.0.0", { release, MIRRORS, ...flags });
        expect(source).to.deep.include({ localpath: "/dl/serde-1.0.0.crate", checksums: { sha256: "ab" } });
        expect(source.mirrors).to.eql([`https://${place}/serde/1.0.0/serde-1.0.0.crate`]);
        expect(source.details.address).to.equal("https://static.crates.io/crates/serde/1.0.0/download");
      });
    }

    it("takes all before the name for the registry, and keeps build metadata", () => {
      expect(plan("crate://example.org/api/v1/wasi/0.11.0+wasi-1;name=w")).to.include({
        remote: "https://example.org/api/v1/wasi/0.11.0+wasi-1/download",
        localpath: "/dl/wasi-0.11.0+wasi-1.crate",
        checksumName: "w",
      });
    });

    for (const path of ["serde", "serde/", "/1.0.0", "..%2f..%2fx/1.0.0", "x/1%2f..%2f.."]) {
      it(`refuses crate://example.org/${path}`, () => {
        expectRefusal(() => plan(`crate://example.org/${path}`), "malformed-url");
      });
    }

    it("refuses a protocol that no registry speaks", () => {
      expectRefusal(() => plan("crate://example.org/a/1.0.0;protocol=file"), "invalid-parameter");
    });
  });

  describe("fetching", () => {
    const registry = useServer();

    function publish(name, version, members = {}) {
      const bytes = tarball({
        [`${name}-${version}/Cargo.toml`]: `[package]\nname = "${name}"\nversion = "${version}"\n`,
        [`${name}-${version}/src/lib.rs`]: "",
        ...members,
      });
      registry.routes[`/crates/${name}/${version}/download`] = bytes;
      const url = `crate://${registry.host}/crates/${name}/${version};protocol=http`;
      return { url, bytes, flag: { [`SRC_URI[${name}-${version}.sha256sum]`]: digest(bytes) } };
    }

    it("vendors a crate with the digest of its archive", async () => {
      const { url, bytes, flag } = publish("demo", "1.0.0");
      const { run, read, downloads } = recipe(url, flag);
      await run();
      expect(readFileSync(`${downloads}/demo-1.0.0.crate`)).to.eql(bytes);
      const checksums = JSON.parse(read("cargo_home/bitbake/demo-1.0.0/.cargo-checksum.json"));
      expect(checksums).to.eql({ files: {}, package: digest(bytes) });
    });

    it("gives cargo two versions of a crate, with the checksums that Cargo.lock needs", async function () {
      needs(this, "cargo");
      const [one, two] = [publish("demo", "1.0.0"), publish("demo", "2.0.0+build")];
      const { run, out } = recipe([one.url, two.url], { ...one.flag, ...two.flag });
      await run();
      const project = scratch({
        "src/lib.rs": "",
        "Cargo.toml": `[package]\nname = "app"\nversion = "0.1.0"
          [dependencies]\ndemo = "1"\nnewer = { package = "demo", version = "2" }`,
        ".cargo/config.toml": `[source.crates-io]\nreplace-with = "bitbake"
          [source.bitbake]\ndirectory = "${out}/cargo_home/bitbake"`,
      });
      const lock = sh(project, "cargo check --offline --quiet; cat Cargo.lock", { CARGO_HOME: `${out}/cargo_home` });
      expect(lock).to.include(digest(one.bytes)).and.include(digest(two.bytes));
    });

    for (const release of ["wrynose", "kirkstone"]) {
      it(`unpacks the recipe's own crate plainly in ${release}`, async () => {
        const { run, out } = recipe(publish("demo", "1.0.0").url, { release, BPN: "demo", BP: "demo-1.0.0" });
        await run();
        expect(filesIn(out)).to.eql(["demo-1.0.0/Cargo.toml", "demo-1.0.0/src/lib.rs"]);
      });
    }

    it("takes a crate of crates.io from a premirror", async () => {
      const { bytes, flag } = publish("demo", "1.0.0");
      registry.routes["/m/demo-1.0.0.crate"] = bytes;
      const PREMIRRORS = `https?://.*/.* ${registry.url}/m/`;
      const [{ from }] = await recipe("crate://crates.io/demo/1.0.0", { PREMIRRORS, ...flag }).run();
      expect(from.place).to.equal("premirror");
    });

    it("names the host that BB_ALLOWED_NETWORKS lacks", async () => {
      const { code, message } = await problemOf(recipe("crate://crates.io/demo/1.0.0").run());
      expect(code).to.equal("host-not-allowed");
      expect(message).to.include("static.crates.io is not in");
    });

    it("keeps nothing of a crate with another checksum", async () => {
      const { run, downloads } = recipe(publish("demo", "1.0.0").url, { "SRC_URI[demo-1.0.0.sha256sum]": digest("") });
      expect(await problemOf(run())).to.include({ code: "checksum-mismatch" });
      expect(existsSync(`${downloads}/demo-1.0.0.crate`)).to.equal(false);
    });

    it("says which flag to add where a checksum is required", async () => {
      const { url, bytes } = publish("demo", "1.0.0");
      const { hint } = await problemOf(recipe(url, { BB_STRICT_CHECKSUM: "1" }).run());
      expect(hint).to.include(`SRC_URI[demo-1.0.0.sha256sum] = "${digest(bytes)}"`);
    });

    it("checks for a crate without downloading it", async () => {
      const { url } = publish("demo", "1.0.0");
      const { fetcher, downloads } = recipe(url);
      expect((await fetcher.check())[0].status).to.equal("available");
      expect(existsSync(`${downloads}/demo-1.0.0.crate`)).to.equal(false);
      expect(await problemOf(recipe(url.replace("1.0.0", "9.0.0")).fetcher.check())).to.include({ code: "not-found" });
    });

    it("does not let a member reach cargo's configuration", async () => {
      const { run, out } = recipe(publish("demo", "1.0.0", { "../config.toml": "[build]" }).url);
      expect(await problemOf(run())).to.include({ code: "path-escape" });
      expect(existsSync(`${out}/cargo_home/config.toml`)).to.equal(false);
    });
  });

  describe("without a checksum", () => {
    const site = useServer();
    const run = (release, values) => {
      site.routes["/a/1.0.0/download"] = tarball({ "a-1.0.0/Cargo.toml": "" });
      return recipe(`crate://${site.host}/a/1.0.0;protocol=http`, {
        release,
        BB_STRICT_CHECKSUM: "1",
        ...values,
      }).run();
    };

    it("is accepted before mickledore, where one that is given still counts", async () => {
      for (const release of ["kirkstone", "langdale"]) expect((await run(release))[0].warnings).to.eql([]);
      expect((await problemOf(run("kirkstone", { "SRC_URI[a.sha256sum]": digest("") }))).code).to.equal(
        "checksum-mismatch",
      );
      expect((await problemOf(run("mickledore"))).code).to.equal("missing-checksum");
    });
  });
});
