import { createHash, randomBytes } from "node:crypto";
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { reply, serve } from "../test/support/web.js";
import { BBFETCH, compare, remover, timed } from "./measure.js";

const FILES = 400;
const LATENCY_MILLISECONDS = 30;

const fetchRecipe = (cwd, more) => () => timed([...BBFETCH, "fetch", "a.bb"], { cwd, ...more });

export async function small({ cwd, bitbake }) {
  const web = await serve();
  const urls = Array.from({ length: FILES }, (_, number) => {
    const body = randomBytes(64 * 1024);
    web.routes[`/f${number}.bin`] = (_request, response) =>
      setTimeout(reply, LATENCY_MILLISECONDS, response, 200, body);
    return `${web.url}/f${number}.bin;sha256sum=${createHash("sha256").update(body).digest("hex")}`;
  });
  writeFileSync(join(cwd, "a.bb"), urls.map((url) => `SRC_URI += "${url}"\n`).join(""));
  const work = `${FILES} files of 64 KiB, ${LATENCY_MILLISECONDS} ms a request`;
  const [ours, reset] = [fetchRecipe(cwd), remover(cwd, "downloads")];
  const curl = ["curl", "-sf", "--parallel", "--parallel-max", "8", "--create-dirs", "--output-dir", "downloads", "-O"];
  const peer = () => timed([...curl, `${web.url}/f[0-${FILES - 1}].bin`], { cwd });
  await compare(work, "`curl --parallel`, 8 connections", { ours, peer, reset });
  if (bitbake) {
    const script = fileURLToPath(new URL("bitbake-fetch.py", import.meta.url));
    const peer = () => timed(["python3", script, bitbake, join(cwd, "downloads"), ...urls], { cwd });
    await compare(work, "BitBake's fetcher", { ours, peer, reset, peerRuns: 1 });
    await compare("the same, all cached", "BitBake's fetcher", { ours, peer, runs: 11 });
  }
  web.close();
}

export async function large({ cwd }) {
  const blocks = Array(1024).fill(randomBytes(1024 * 1024));
  const digest = blocks.reduce((hash, block) => hash.update(block), createHash("sha256")).digest("hex");
  const send = (_request, response) =>
    Readable.from(blocks).pipe(response.writeHead(200, { "content-length": 1024 ** 3 }));
  const web = await serve({ "/a.bin": send });
  writeFileSync(join(cwd, "a.bb"), `SRC_URI = "${web.url}/a.bin;sha256sum=${digest}"\n`);
  await compare("one download of 1 GiB", "`curl`, then `sha256sum`", {
    ours: fetchRecipe(cwd, { memory: true }),
    peer: () => timed(["sh", "-c", 'curl -sfO "$0" && sha256sum a.bin', `${web.url}/a.bin`], { cwd }),
    reset: remover(cwd, "downloads", "a.bin"),
    runs: 3,
  });
  web.close();
}

export async function unpack({ cwd, tree }) {
  mkdirSync(join(cwd, "files"));
  const reset = () => {
    remover(cwd, "out")();
    mkdirSync(join(cwd, "out"));
    execFileSync("sync");
  };
  for (const [suffix, compressor] of Object.entries({ gz: "gzip", xz: "xz -1", bz2: "bzip2" })) {
    const archive = `a.tar.${suffix}`;
    execFileSync("tar", ["-I", compressor, "-cf", `files/${archive}`, "-C", tree, "."], { cwd });
    writeFileSync(join(cwd, "a.bb"), `SRC_URI = "file://${archive}"\n`);
    await compare(`unpack \`.tar.${suffix}\``, "GNU tar", {
      ours: () => timed([...BBFETCH, "run", "a.bb", "--dest", "out"], { cwd }),
      peer: () => timed(["tar", "-C", "out", "-xf", `files/${archive}`], { cwd }),
      reset,
    });
  }
}
