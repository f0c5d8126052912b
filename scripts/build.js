// Bundles the command into dist/cli, and compiles the library into dist/lib. `--cli` does only the first.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

rmSync("dist/cli", { recursive: true, force: true });
await build({
  entryPoints: { bbfetch: "src/cli/main.ts", worker: "src/cli/worker.ts" },
  outdir: "dist/cli",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: ["koffi", "@aws-sdk/client-s3"],
  // The CommonJS packages in the bundle require Node's built-in modules.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  logLevel: "warning",
});
chmodSync("dist/cli/bbfetch.js", 0o755);

if (!process.argv.includes("--cli")) {
  rmSync("dist/lib", { recursive: true, force: true });
  const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [compiler, "--noCheck"], { stdio: "inherit" });
}
