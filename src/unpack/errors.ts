import { BbfetchError, messageOf } from "../common/error.js";
import { type BytePath, quoted } from "./byte-path.js";

export function damaged(what: string, cause?: unknown): BbfetchError {
  const hint = "check that the URL gives the archive itself, then delete this file and fetch it again";
  return new BbfetchError("damaged-archive", what, { hint, cause });
}

export function truncated(): BbfetchError {
  return damaged("it ends too early");
}

export function invalidData(cause?: unknown): BbfetchError {
  return damaged(`its compressed data is invalid${cause === undefined ? "" : ` (${messageOf(cause)})`}`, cause);
}

export function wrongChecksum(): BbfetchError {
  return damaged("its content does not have the recorded checksum");
}

export function unsupported(what: string): BbfetchError {
  const hint = "add ;unpack=0 to the URL and unpack the file with another tool";
  return new BbfetchError("unsupported-archive", `${what} is not supported`, { hint });
}

export function escapes(path: BytePath, root: BytePath): BbfetchError {
  const hint =
    "only paths inside the destination are allowed; look for `..` and for symbolic links that lead out of it";
  return new BbfetchError("path-escape", `${quoted(path)} leads outside ${quoted(root)}`, { hint });
}

export function tooLarge(what: string): BbfetchError {
  const hint = "if it is genuine, add ;unpack=0 to the URL and unpack the file with another tool";
  return new BbfetchError("unpack-limit", `it holds more than the limit of ${what}`, { hint });
}

export function missingProgram(program: string, debianPackage: string): BbfetchError {
  const hint = `install it (Debian package ${debianPackage})`;
  return new BbfetchError("missing-program", `the program ${program} is needed and was not found`, { hint });
}

export function killed(program: string, signal: string): BbfetchError {
  const hint = "check that the machine has memory to spare, and try again";
  return new BbfetchError("unpack-failed", `${program} was ended by ${signal}`, { hint });
}

/** The `ENOENT` or the like of a failed system call. */
export function errnoOf(error: unknown): string | undefined {
  return error instanceof Error && "syscall" in error ? (error as NodeJS.ErrnoException).code : undefined;
}

const DISK_HINTS: Readonly<Record<string, string>> = {
  ENOSPC: "free some disk space and try again",
  EDQUOT: "free some disk space and try again",
  EACCES: "check the permissions of that path",
  EROFS: "choose a destination that can be written",
};

/** Puts what was being done before a foreseen failure. Anything else, such as a cancellation, is left as it is. */
export function explain(error: unknown, action: string): unknown {
  if (error instanceof BbfetchError) {
    return new BbfetchError(error.code, `cannot ${action}: ${error.message}`, { hint: error.hint, cause: error.cause });
  }
  const errno = errnoOf(error);
  if (errno === undefined) return error;
  const hint = DISK_HINTS[errno] ?? "check that path, or try again with an empty destination";
  // The message repeats a path, which may come from an archive.
  const message = messageOf(error).replace(/\p{Cc}/gu, "?");
  return new BbfetchError("unpack-failed", `cannot ${action}: ${message}`, { hint, cause: error });
}
