import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));

/** Runs a program with a clean environment. Gives `status`, `stdout` and `stderr`. */
export async function run(program, args, { cwd, env, onStart } = {}) {
  const child = spawn(program, args, {
    cwd,
    env: { PATH: process.env.PATH, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  onStart?.(child);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { status, stdout, stderr };
}

export const COMMAND = `${PROJECT}dist/cli/bbfetch.cjs`;

/** Runs the built command in `cwd`. `line` is its arguments, or a text of them with no spaces inside any. */
export function bbfetch(cwd, line, options = {}) {
  const args = typeof line === "string" ? line.split(" ").filter(Boolean) : line;
  return run(process.execPath, [COMMAND, ...args], { cwd, ...options });
}

export const jsonLines = (output) =>
  output
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
