// Adds store://NAME;version=V for an in-house server. Mirrors, locks, stamps, checksums and unpacking come with it.
//   node examples/own-scheme.js recipe.bb
import { Fetch, loadRecipe } from "bbfetch";

/** @type {import("bbfetch").Scheme} */
const store = {
  names: ["store"],
  parameters: [{ name: "version", description: "The release to fetch.", required: true }],
  checksums: "expected",
  plan: ({ host, params }, context) => ({
    localpath: context.below(context.downloadDir, `${host}-${params.version}.tar.gz`),
    remote: `${context.variables.get("STORE_URL")}/${host}/${params.version}`,
  }),
  download: (source, target, context) => context.web.download(source.remote, target),
};

const d = await loadRecipe(process.argv[2]);
const fetcher = new Fetch(d.getVar("SRC_URI").trim().split(/\s+/), d, { schemes: [store] });
await fetcher.download();
await fetcher.unpack(d.getVar("WORKDIR"));
console.log(`unpacked into ${d.getVar("WORKDIR")}`);
