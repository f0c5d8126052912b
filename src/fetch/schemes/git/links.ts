import type { Files } from "../../context.js";

/** Whether no link lies on the way from `root` to `path`. */
export function isLinkFree(files: Files, root: string, path: string): boolean {
  try {
    return files.resolveBelow(root, path) === `${files.resolveBelow(root, ".")}/${path}`;
  } catch {
    return false;
  }
}
