import type { Document } from "../metadata/files/documents.js";

export function isClass(file: string): boolean {
  return file.endsWith(".bbclass");
}

export function isAppend(file: string): boolean {
  return file.endsWith(".bbappend");
}

/** The text of each Python function of a file. */
export function pythonOf({ statements }: Document): string[] {
  return statements.flatMap((one) =>
    one.kind === "def" ? one.source : one.kind === "function" && one.python ? one.body : [],
  );
}
