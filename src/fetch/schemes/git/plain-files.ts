import type { FetchContext, Files } from "../../context.js";
import type { Client } from "../../scheme.js";

/** Unlike `Files`, it tells a regular file from a named pipe, on which git would wait for ever. */
const FIND: Client = { program: "find", debianPackage: "findutils" };

/** Whether no link lies on the way from `root` to `path`. */
export function isLinkFree(files: Files, root: string, path: string): boolean {
  try {
    return files.resolveBelow(root, path) === `${files.resolveBelow(root, ".")}/${path}`;
  } catch {
    return false;
  }
}

/** The regular files below a directory of `root`, relative to `root`. Links are neither listed nor followed. */
export async function plainFiles(context: FetchContext, root: string, directory = "."): Promise<string[]> {
  if (context.files.kind(`${root}/${directory}`) !== "directory") return [];
  const { stdout } = await context.run([directory, "-type", "f", "-print0"], { client: FIND, cwd: root });
  return stdout
    .split("\0")
    .filter(Boolean)
    .map((path) => path.replace(/^\.\//, ""));
}
