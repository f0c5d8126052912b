// Fetches shared-state files from a mirror, with the fetcher reading other variables than it does for sources.
//   node examples/shared-state.js https://sstate.example.org/all sstate-cache 1a/2b/sstate:zlib:1.3.tar.zst
import { resolve } from "node:path";
import { Datastore, Fetch } from "bbfetch";

const [mirror, directory, ...files] = process.argv.slice(2);
const d = new Datastore();
d.setVar("SSTATE_DIR", resolve(directory));
d.setVar("SSTATE_MIRRORS", `file://.* ${mirror}/PATH;downloadfilename=PATH`);

const variables = { DL_DIR: "SSTATE_DIR", FILESPATH: "SSTATE_DIR", PREMIRRORS: "SSTATE_MIRRORS" };
const urls = files.map((file) => `file://${file}`);
for (const { status, localpath } of await new Fetch(urls, d, { variables }).download()) console.log(status, localpath);
