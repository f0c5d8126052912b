// Lets `npm start`, `npm test` and `npm run bench` work on a fresh clone: installs what is missing, and builds.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const options = { cwd: fileURLToPath(new URL("..", import.meta.url)), stdio: "inherit" };

// Installing builds too, through the `prepare` script.
if (!existsSync(`${options.cwd}/node_modules/esbuild`)) execFileSync("npm", ["ci", "--include=dev"], options);
else execFileSync(process.execPath, ["scripts/build.js"], options);
