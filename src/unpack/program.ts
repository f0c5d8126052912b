// `node:child_process` rather than execa: importing execa would add a tenth to the time of a typical unpack.
import { spawn } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { basename, delimiter, resolve } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { damaged, killed, missingProgram } from "./errors.js";
import type { Job } from "./job.js";
import type { Chunks } from "./source.js";

export interface Program {
  /** Programs that take the same arguments, in order of preference. The last is named if none is found. */
  readonly names: readonly string[];
  readonly debianPackage: string;
}

const MAX_COMPLAINT = 500;

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function findProgram({ names }: Program, job: Job): string | undefined {
  const directories = job.searchPath.split(delimiter).filter((directory) => directory !== "");
  return names.flatMap((name) => directories.map((directory) => resolve(directory, name))).find(isExecutable);
}

/** What a program prints when fed `input`. Throws if it fails, and ends it if the reader stops early. */
export async function* outputOf(
  program: Program,
  args: readonly string[],
  job: Job,
  input: Chunks = [],
): AsyncGenerator<Buffer, void> {
  const path = findProgram(program, job);
  if (path === undefined) throw missingProgram(program.names.at(-1) ?? "", program.debianPackage);
  // Variables such as XZ_OPT and GZIP would change what the program does.
  const env = { PATH: job.searchPath, LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH, LC_ALL: "C.UTF-8", TZ: "UTC" };
  const child = spawn(path, args, { env, signal: job.signal, killSignal: "SIGKILL" });
  let failure: unknown;
  let complaint = "";
  child.on("error", (error) => (failure = error));
  child.stderr.on("data", (text: Buffer) => (complaint = (complaint + text.toString()).slice(0, MAX_COMPLAINT)));
  const closed = new Promise<number | string | null>((done) =>
    child.on("close", (code, signal) => done(code ?? signal)),
  );
  // A program that stops reading, or that gets only part of its input, says so by its status.
  const fed = pipeline(Readable.from(input, { highWaterMark: 1 }), child.stdin).catch(() => undefined);
  try {
    yield* child.stdout as AsyncIterable<Buffer>;
    const status = await closed;
    if (failure instanceof Error) throw failure;
    if (typeof status === "string") throw killed(basename(path), status);
    const reason = complaint.replace(/[\s\p{Cc}]+/gu, " ").trim();
    if (status !== 0) throw damaged(reason || `${basename(path)} ended with status ${status}`);
  } finally {
    child.kill("SIGKILL");
    await Promise.all([closed, fed]);
  }
}

/** Runs a program to its end and returns what it printed. */
export async function runProgram(program: Program, args: readonly string[], job: Job): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of outputOf(program, args, job)) chunks.push(chunk);
  return Buffer.concat(chunks);
}
