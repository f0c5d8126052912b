// A process that runs one Fetch, for the tests of faults: `node fetch-process.js JOB_AS_JSON`. It prints the results.
import { Fetch } from "../../src/fetch/index.js";

const { urls, values, unpackTo, asNobody } = JSON.parse(process.argv[2]);
if (asNobody && process.getuid() === 0) {
  process.setgroups([]);
  process.setgid(65534);
  process.setuid(65534);
}
process.on("SIGXFSZ", () => {});

const sleeper = {
  names: ["sleeper"],
  client: { program: "sh", debianPackage: "dash" },
  plan: (_, { downloadDir }) => ({ localpath: `${downloadDir}/never` }),
  download: (_, __, context) => context.run(["-c", "sleep 60 & echo $! >&2; wait"], { onStderr: console.log }),
};

const fetch = new Fetch(urls, { getVar: (name) => values[name], getVarFlag() {} }, { schemes: [sleeper] });
try {
  const results = await fetch.download();
  if (unpackTo) await fetch.unpack(unpackTo);
  console.log(JSON.stringify(results));
} catch (error) {
  console.log(JSON.stringify(error.results));
}
