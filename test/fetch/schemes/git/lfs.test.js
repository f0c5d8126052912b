import { json } from "node:stream/consumers";
import { expect } from "chai";
import { needs } from "../../../support/clients.js";
import { digest } from "../../../support/fetching.js";
import { reply } from "../../../support/web.js";
import { gitshop, OFFLINE, SCARTHGAP, serveGit } from "./support.js";

const ATTRIBUTES = "*.bin filter=lfs diff=lfs merge=lfs -text\n";

const pointer = (content) =>
  `version https://git-lfs.github.com/spec/v1\noid sha256:${digest(content)}\nsize ${content.length}\n`;

describe("git: LFS", () => {
  let w, web, url, one, two, served;
  before(function () {
    needs(this, "git-lfs");
  });

  /** The batch API and the basic transfer, as git-lfs documents them. `web.storage` is the host of the downloads. */
  function answerLfs(request, response) {
    const content = ["one", "two"].find((each) => request.url === `/content/${digest(each)}`);
    if (content) {
      served.push(content);
      reply(response, 200, content);
    } else if (request.url.endsWith("/objects/batch")) {
      const action = (oid) => ({ download: { href: `http://${web.storage ?? web.host}/content/${oid}` } });
      json(request).then(({ objects }) => {
        const body = { objects: objects.map((object) => ({ ...object, actions: action(object.oid) })) };
        reply(response, 200, JSON.stringify(body), { "content-type": "application/vnd.git-lfs+json" });
      });
    } else return false;
    return true;
  }

  beforeEach(async () => {
    w = gitshop();
    one = w.commit("r", { "data/.gitattributes": ATTRIBUTES, "data/a.bin": pointer("one") });
    two = w.commit("r", { "data/a.bin": pointer("two") });
    web = Object.assign(await serveGit(w), { before: answerLfs });
    url = `git://${web.host}/r;protocol=http;branch=master`;
    served = [];
  });
  afterEach(() => web.close());
  const content = () => w.read("out/git/data/a.bin");

  it("fetches what each revision needs, with the login, and unpacks it offline", async () => {
    web.password = "secret";
    const address = url.replace("//", "//alice:secret@");
    await w.fetch(address, { SRCREV: one }).download();
    expect(served).to.eql(["one"]);
    expect((await w.problem(address, { SRCREV: two, ...OFFLINE })).code).to.equal("network-disabled");
    await w.fetch(address, { SRCREV: two }).download();
    web.close();
    await w.run(address, { SRCREV: one, ...OFFLINE });
    expect([content(), w.sh("git -C out/git status --porcelain; grep -rl secret dl out || true")]).to.eql(["one", ""]);
    await w.run(address, { SRCREV: two, BB_GIT_NOSHARED: "1", ...OFFLINE });
    expect(content()).to.equal("two");
  });

  it("leaves pointers with lfs=0, even if the user has the filter set up", async () => {
    w.write({ ".gitconfig": '[filter "lfs"]\nprocess = git-lfs filter-process\nrequired = true' });
    await w.run(`${url};lfs=0`, { SRCREV: one });
    expect([content(), served]).to.eql([pointer("one"), []]);
  });

  for (const [kind, values] of Object.entries({
    full: {},
    fetched: { BB_GIT_SHALLOW: "1" },
    cut: { BB_GIT_SHALLOW: "1", ...SCARTHGAP },
  })) {
    it(`carries the content in a ${kind} tarball`, async () => {
      await w.fetch(url, { SRCREV: one, BB_GENERATE_MIRROR_TARBALLS: "1", ...values }).download();
      w.remove("dl/git2");
      await w.run(url, { SRCREV: one, ...values, ...OFFLINE });
      expect(content()).to.equal("one");
    });
  }

  it("copies from a local repository what has the right digest", async () => {
    const path = (key) => `r/.git/lfs/objects/${key.slice(0, 2)}/${key.slice(2, 4)}/${key}`;
    w.write({ [path(digest("one"))]: "one", [path(digest("two"))]: "bad" });
    await w.run(`${w.url("r")};branch=master`, { SRCREV: one });
    expect(content()).to.equal("one");
    const problem = await w.problem(`${w.url("r")};branch=master`, { SRCREV: two });
    expect([problem.code, problem.message.includes("data/a.bin")]).to.eql(["missing-content", true]);
  });

  it("asks the server that the revision's .lfsconfig names, if it is allowed", async () => {
    const naming = (host) => w.commit("r", { ".lfsconfig": `[lfs]\nurl = http://${host}/elsewhere` });
    const [allowed, other] = [naming(web.host), naming(`localhost:${web.port}`)];
    expect((await w.problem(url, { SRCREV: other })).code).to.equal("host-not-allowed");
    await w.run(url, { SRCREV: allowed });
    expect(web.asked.filter((path) => path.endsWith("batch"))).to.eql(["/elsewhere/objects/batch"]);
  });

  it("does not download from a host that is not allowed", async () => {
    web.storage = `localhost:${web.port}`;
    expect((await w.problem(url, { SRCREV: one })).code).to.equal("host-not-allowed");
    expect(served).to.eql([]);
  });

  it("does not follow a redirect to a host that is not allowed", async () => {
    web.before = (request, response) => {
      if (!request.url.startsWith("/content/") || request.headers.host !== web.host)
        return answerLfs(request, response);
      reply(response, 307, "", { location: `http://localhost:${web.port}${request.url}` });
      return true;
    };
    expect((await w.problem(url, { SRCREV: one })).code).to.equal("host-not-allowed");
    expect(served).to.eql([]);
  });

  it("names the package if git-lfs is missing", async () => {
    w.sh("mkdir bin; ln -s $(command -v git) bin");
    w.environment.PATH = `${w.dir}/bin`;
    const problem = await w.problem(url, { SRCREV: one });
    expect([problem.code, problem.hint]).to.eql(["missing-client", "install it (Debian package git-lfs)"]);
  });
});
