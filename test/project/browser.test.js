import { expect } from "chai";
import { build } from "esbuild";
import { needs } from "../support/clients.js";
import { PROJECT, run } from "../support/command.js";
import { CORE } from "../support/layers.js";
import { scratch } from "../support/scratch.js";
import { reply, serve } from "../support/web.js";

const PROGRAM = `
import { Datastore } from "bbfetch/datastore";
import { listSources, memoryFiles, Workspace } from "bbfetch/metadata";
import { parse } from "bbfetch/parser";

const d = new Datastore();
for (const { name, value } of parse('A = "\${B}"\\nB = "b"').statements) d.setVar(name, value);
const workspace = new Workspace({ files: memoryFiles(${JSON.stringify(CORE)}), layers: ["core"] });
document.body.textContent = d.getVar("A") + " " + listSources(workspace.find("tea")).sources[0].url;
`;

const QUIET = ["background-networking", "component-update", "sync", "quic", "gpu"].map(
  (feature) => `--disable-${feature}`,
);

describe("in a browser", () => {
  let bundle;
  before(async () => {
    // For this platform, any import of a Node built-in fails the build.
    const options = { bundle: true, write: false, platform: "browser", format: "esm", logLevel: "silent" };
    [{ text: bundle }] = (await build({ stdin: { contents: PROGRAM, resolveDir: PROJECT }, ...options })).outputFiles;
  });

  it("the parser, the datastore and the metadata bundle without Node", () => expect(bundle).to.not.match(/["']node:/));

  it("a recipe is evaluated with its Python from files in memory", async function () {
    needs(this, "chromium");
    const web = await serve({
      "/": (_request, response) =>
        reply(response, 200, '<body><script type="module" src="a.js"></script>', { "content-type": "text/html" }),
      "/a.js": (_request, response) =>
        reply(response, 200, bundle, { "content-type": "text/javascript; charset=utf-8" }),
    });
    const home = scratch();
    const flags = [
      "--headless",
      "--no-first-run",
      `--user-data-dir=${home}`,
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ...QUIET,
    ];
    if (process.getuid() === 0) flags.push("--no-sandbox");
    const { stdout, stderr } = await run("chromium", [...flags, "--dump-dom", `${web.url}/`], { env: { HOME: home } });
    web.close();
    expect(stdout, stderr).to.contain("<body>b https://example.org/v1/tea-1.10.tar.gz</body>");
  });
});
