import { chmodSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { execFileSync } from "node:child_process";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const ROOT = realpathSync(mkdtempSync(join(tmpdir(), "bbfetch-test-")));

process.on("exit", () => {
  // Some clients leave read-only directories, which only root could empty.
  execFileSync("chmod", ["-R", "u+rwX", ROOT]);
  rmSync(ROOT, { recursive: true, force: true });
});

/** Writes `files`, a map from relative path to content, below `root`. */
export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
}

/** A new directory that holds `files` and is removed when the tests end. */
export function scratch(files = {}) {
  const directory = mkdtempSync(join(ROOT, "t"));
  writeFiles(directory, files);
  return directory;
}

/** Runs a bash script in `cwd` and returns its trimmed output. For setting fixtures up. */
export function sh(cwd, script, env = {}) {
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] };
  return execFileSync("bash", ["-euo", "pipefail", "-c", script], options).trim();
}

/** Runs `work` as a user whom permissions bind. Root takes on another identity, so the code must be loaded already. */
export async function unprivileged(work) {
  const isRoot = process.geteuid() === 0;
  const umask = process.umask(0o022);
  chmodSync(ROOT, 0o711);
  if (isRoot) process.seteuid(65534);
  try {
    return await work();
  } finally {
    if (isRoot) process.seteuid(0);
    process.umask(umask);
  }
}
