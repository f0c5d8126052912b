// Installs what is missing, and builds. It lets `npm start`, `npm test` and `npm pack` work on a fresh clone.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const project = fileURLToPath(new URL("..", import.meta.url));
const options = { cwd: project, stdio: ["ignore", process.stderr, process.stderr] };

if (!existsSync(`${project}/node_modules/esbuild`)) {
  // A global install from git comes here too, and npm hands its --global and --prefix down to scripts.
  const local = ["--global=false", "--location=project", `--prefix=${project}`, "--dry-run=false"];
  execFileSync("npm", ["ci", "--include=dev", "--ignore-scripts", ...local], options);
}
execFileSync(process.execPath, ["scripts/build.js"], options);
