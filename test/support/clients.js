import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";

const SYSTEM_DIRECTORIES = ["/usr/sbin", "/usr/local/sbin"];

/** The path of a program, or undefined if it is not installed. */
export function findProgram(name) {
  return [...process.env.PATH.split(delimiter), ...SYSTEM_DIRECTORIES]
    .map((directory) => join(directory, name))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/**
 * Skips the current test (or suite, from a `before` hook) with the names of the programs that are missing.
 * `context` is mocha's `this`. With BBFETCH_NO_SKIP set, as in CI, a missing program is a failure.
 */
export function needs(context, ...programs) {
  const missing = programs.filter((name) => !findProgram(name)).join(", ");
  if (!missing) return;
  if (process.env.BBFETCH_NO_SKIP) throw new Error(`not installed: ${missing}`);
  const skipped = context.currentTest ?? context.test;
  (skipped.type === "hook" ? skipped.parent : skipped).title += ` (needs ${missing})`;
  if (context.test.type === "hook") console.log(`      skipped: needs ${missing}`);
  context.skip();
}
