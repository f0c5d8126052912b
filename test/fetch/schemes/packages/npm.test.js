import { expect } from "chai";
import { existsSync, readFileSync, statSync } from "node:fs";
import { digest } from "../../../support/fetching.js";
import { reply } from "../../../support/web.js";
import { integrityOf, expectRefusal, filesIn, npmTarball, plan, problemOf, recipe, useServer } from "./support.js";

describe("npm://", () => {
  describe("naming", () => {
    const URL = "npm://example.org/npm/;package=@Acme/a.b_c;version=1.0.0-rc.1";

    for (const [release, name, renamed] of [
      ["wrynose", "@acme-abc", "npm2/x.tgz"],
      ["scarthgap", "acme-abc", "npm2/x.tgz"],
      ["kirkstone", "Acme-a.b_c", "npm2/x.tgz"],
      ["dunfell", "Acme-a.b_c", "x.tgz"],
    ]) {
      it(`follows ${release}`, () => {
        expect(plan(URL, { release }).localpath).to.equal(`/dl/npm2/${name}-1.0.0-rc.1.tgz`);
        expect(plan(`${URL};downloadfilename=x.tgz`, { release }).localpath).to.equal(`/dl/${renamed}`);
      });
    }

    for (const [parameters, code] of [
      ["version=1.0.0", "missing-parameter"],
      ["package=../a;version=1.0.0", "invalid-parameter"],
      ["package=@a/..;version=1.0.0", "invalid-parameter"],
      ["package=a;version=^1.0.0", "invalid-parameter"],
      ["package=a;version=1.0.0/../..", "invalid-parameter"],
      ["package=a;version=1.0.0;downloadfilename=../../x", "path-escape"],
    ]) {
      it(`refuses ${parameters}`, () => expectRefusal(() => plan(`npm://example.org;${parameters}`), code));
    }
  });

  describe("fetching", () => {
    const [registry, storage] = [useServer(), useServer()];
    const FILE = "npm2/@acme-tool-1.0.0.tgz";
    const urlOf = (version = "1.0.0") => `npm://${registry.host};protocol=http;package=@acme/tool;version=${version}`;

    function publish(bytes = npmTarball("@acme/tool", "1.0.0"), site = registry) {
      const dist = { tarball: `${site.url}/blobs/1`, integrity: integrityOf(bytes) };
      site.routes["/blobs/1"] = bytes;
      registry.routes["/@acme%2ftool"] = JSON.stringify({
        "dist-tags": { latest: "1.0.0" },
        versions: { "1.0.0": { dist } },
      });
      return bytes;
    }

    function requireLogin({ routes }, path) {
      const body = routes[path];
      routes[path] = ({ headers }, response) =>
        headers.authorization ? reply(response, 200, body) : reply(response, 401, "", { "www-authenticate": "Basic" });
    }

    it("fetches a scoped package from where the registry says, and records that for BitBake", async () => {
      const bytes = publish();
      const { run, out, downloads, fetcher } = recipe(urlOf(), { "SRC_URI[sha256sum]": digest(bytes) });
      await run();
      expect(registry.asked).to.eql(["/@acme%2ftool", "/blobs/1"]);
      expect(filesIn(out)).to.eql(["npm/index.js", "npm/package.json"]);
      const record = `${registry.url}/blobs/1;downloadfilename=${FILE};sha512sum=${digest(bytes, "sha512")}`;
      expect(readFileSync(`${downloads}/${FILE}.resolved`, "utf8")).to.equal(record);
      await fetcher.clean();
      expect(filesIn(downloads).filter((path) => !path.endsWith(".lock"))).to.eql([]);
    });

    it("does not take the registry's word for the hash", async () => {
      publish();
      const { run, downloads } = recipe(urlOf(), { "SRC_URI[sha256sum]": digest("the reviewed release") });
      expect(await problemOf(run())).to.include({ code: "checksum-mismatch" });
      expect(existsSync(`${downloads}/${FILE}.resolved`)).to.equal(false);
      expect(await problemOf(recipe(urlOf(), { BB_STRICT_CHECKSUM: "1" }).run())).to.include({
        code: "missing-checksum",
      });
    });

    it("uses a premirror without asking the registry", async () => {
      storage.routes["/m/%40acme-tool-1.0.0.tgz"] = npmTarball("@acme/tool", "1.0.0");
      const { run, read, downloads } = recipe(`${urlOf().replace("//", "//me:secret-word@")};destsuffix=tool`, {
        PREMIRRORS: `https?://.*/.* ${storage.url}/m/`,
      });
      await run();
      expect(read("tool/index.js")).to.include("@acme/tool@1.0.0");
      expect(registry.asked).to.eql([]);
      const sha512 = digest(readFileSync(`${downloads}/${FILE}`), "sha512");
      const record = `${registry.url}/@acme/tool/-/tool-1.0.0.tgz;downloadfilename=${FILE};sha512sum=${sha512}`;
      expect(readFileSync(`${downloads}/${FILE}.resolved`, "utf8")).to.equal(record);
    });

    it("asks for the latest version on every run, with a warning", async () => {
      const { run, downloads } = recipe(urlOf("latest"));
      publish();
      const [{ warnings }] = await run();
      expect(warnings.map(({ code }) => code)).to.include("floating-version");
      publish(npmTarball("@acme/tool", "1.1.0"));
      const later = recipe(urlOf("latest"), { DL_DIR: downloads });
      await later.run();
      expect(later.read("npm/index.js")).to.include("1.1.0");
    });

    it("gives a login to the registry alone", async () => {
      const url = urlOf().replace("//", "//me:secret-word@");
      publish(undefined, storage);
      requireLogin(registry, "/@acme%2ftool");
      requireLogin(storage, "/blobs/1");
      await problemOf(recipe(url).run());
      expect(storage.requests.map(({ headers }) => headers.authorization)).to.eql([undefined]);

      publish();
      requireLogin(registry, "/blobs/1");
      const { run, downloads } = recipe(url);
      await run();
      expect(readFileSync(`${downloads}/${FILE}.resolved`, "utf8")).not.to.include("secret-word");
    });

    it("reports a version that the registry lacks, and an answer that is no registry's", async () => {
      publish();
      expect((await recipe(urlOf()).fetcher.check())[0].status).to.equal("available");
      expect(await problemOf(recipe(urlOf("2.0.0")).run())).to.include({ code: "not-found" });
      registry.routes["/@acme%2ftool"] = "<html>";
      expect(await problemOf(recipe(urlOf()).fetcher.check())).to.include({ code: "not-found" });
    });

    it("opens directories that were packed without the right to enter them", async () => {
      publish(npmTarball("a", "1.0.0", { "package/lib/": { type: "Directory", mode: 0o666 }, "package/lib/a.js": "" }));
      const { run, out } = recipe(urlOf());
      await run();
      expect(statSync(`${out}/npm/lib`).mode & 0o100).to.equal(0o100);
      expect(statSync(`${out}/npm/lib/a.js`).mode & 0o100).to.equal(0);
    });

    it("keeps destsuffix within the unpack directory", async () => {
      publish();
      expect(await problemOf(recipe(`${urlOf()};destsuffix=../x`).run())).to.include({ code: "path-escape" });
    });
  });
});
