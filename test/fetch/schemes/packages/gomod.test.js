import { expect } from "chai";
import { strToU8, zipSync } from "fflate";
import { readFileSync } from "node:fs";
import { needs } from "../../../support/clients.js";
import { digest } from "../../../support/fetching.js";
import { scratch } from "../../../support/scratch.js";
import { expectRefusal, filesIn, plan, problemOf, recipe, useServer, withGo } from "./support.js";

describe("gomod://", () => {
  describe("naming", () => {
    const URL = "gomod://example.org/Azure/sdk;version=v1.0.0-RC1+incompatible";
    const ID = "example.org/Azure/sdk@v1.0.0-RC1+incompatible";

    it("escapes capitals for the proxy, but not in DL_DIR", () => {
      expect(plan(URL, { MIRRORS: "https://.*/.* https://mirror.example.org/m/" })).to.deep.include({
        localpath: "/dl/example.org.Azure.sdk@v1.0.0-RC1+incompatible.zip",
        remote: "https://proxy.golang.org/example.org/%21azure/sdk/%40v/v1.0.0-%21r%21c1%2Bincompatible.zip",
        mirrors: ["https://mirror.example.org/m/example.org.Azure.sdk%40v1.0.0-RC1%2Bincompatible.zip"],
      });
    });

    it("nests the name as styhead does", () => {
      const { localpath } = plan(URL, { release: "styhead" });
      expect(localpath).to.equal("/dl/example.org/!azure/sdk/@v/v1.0.0-!r!c1+incompatible.zip");
    });

    it("names the go.mod of a module that is only a host, on another proxy", () => {
      expect(plan("gomod://example.org;version=v1.0.0;mod=1", { GO_MOD_PROXY: "example.net:8443/go" })).to.include({
        localpath: "/dl/example.org@v1.0.0.mod",
        remote: "https://example.net:8443/go/example.org/%40v/v1.0.0.mod",
      });
    });

    for (const release of ["wrynose", "scarthgap"]) {
      it(`reads the checksum from a flag or the URL in ${release}`, () => {
        expect(plan(URL, { release, [`SRC_URI[${ID}.sha256sum]`]: "ab" }).checksums).to.eql({ sha256: "ab" });
        expect(plan(`${URL};sha256sum=cd`, { release }).checksums).to.eql({ sha256: "cd" });
      });
    }

    for (const [url, code] of [
      ["example.org/a", "missing-parameter"],
      ["example.org/a;version=", "invalid-parameter"],
      ["example.org/a;version=../../x", "invalid-parameter"],
      ["example.org/../../a;version=v1.0.0", "malformed-url"],
      ["example.org/%2e%2e/a;version=v1.0.0", "malformed-url"],
    ]) {
      it(`refuses ${url}`, () => expectRefusal(() => plan(`gomod://${url}`), code));
    }
  });

  describe("fetching", () => {
    const proxy = useServer();
    const URL = "gomod://example.org/Lib;version=v1.2.0";
    const STEM = "example.org/!lib/@v/v1.2.0";
    const ROUTE = "/example.org/%21lib/%40v/v1.2.0";
    const GO_MOD = "module example.org/Lib\n\ngo 1.16\n";

    function publish(files) {
      const members = Object.entries(files).map(([path, text]) => [`example.org/Lib@v1.2.0/${path}`, strToU8(text)]);
      return (proxy.routes[`${ROUTE}.zip`] = Buffer.from(zipSync(Object.fromEntries(members))));
    }

    it("puts the zip and its own go.mod into the module cache", async () => {
      const zip = publish({ "tools/go.mod": "module other\n", "go.mod": GO_MOD });
      const { run, out, read } = recipe(`${URL};sha256sum=${digest(zip)}`, { GO_MOD_PROXY: proxy.url });
      await run();
      expect(filesIn(out)).to.eql([".mod", ".zip"].map((ending) => `pkg/mod/cache/download/${STEM}${ending}`));
      expect(readFileSync(`${out}/pkg/mod/cache/download/${STEM}.zip`)).to.eql(zip);
      expect(read(`pkg/mod/cache/download/${STEM}.mod`)).to.equal(GO_MOD);
    });

    it("makes up the go.mod of a module that has none, also when unpacking again", async () => {
      publish({ "lib.go": "package lib\n" });
      const { run, read } = recipe(URL, { GO_MOD_PROXY: proxy.url, GO_MOD_CACHE_DIR: "app/mod" });
      await run();
      await run();
      expect(read(`app/mod/cache/download/${STEM}.mod`)).to.equal("module example.org/Lib\n");
    });

    it("fetches only go.mod with mod=1", async () => {
      proxy.routes[`${ROUTE}.mod`] = GO_MOD;
      const { run, out } = recipe(`${URL};mod=1`, { GO_MOD_PROXY: proxy.url });
      await run();
      expect(filesIn(out)).to.eql([`pkg/mod/cache/download/${STEM}.mod`]);
    });

    it("keeps the module cache within the unpack directory", async () => {
      publish({ "go.mod": GO_MOD });
      const { run } = recipe(URL, { GO_MOD_PROXY: proxy.url, GO_MOD_CACHE_DIR: "../mod" });
      expect(await problemOf(run())).to.include({ code: "path-escape" });
    });

    it("lets go build a project with no proxy", async function () {
      needs(this, "go");
      publish({ "go.mod": GO_MOD, "lib.go": "package lib\n\nconst Answer = 42\n" });
      const { run, out } = recipe(URL, { GO_MOD_PROXY: proxy.url });
      await run();
      const project = scratch({
        "go.mod": "module app\n\ngo 1.16\n\nrequire example.org/Lib v1.2.0\n",
        "app.go": 'package app\n\nimport lib "example.org/Lib"\n\nvar Answer = lib.Answer\n',
      });
      const sums = withGo(project, "go build .; cat go.sum", { GOMODCACHE: `${out}/pkg/mod` });
      expect(sums).to.include("example.org/Lib v1.2.0 h1:");
    });
  });
});
