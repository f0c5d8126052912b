import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { BbfetchError } from "../../common/error.js";
import { Fetch, type FetchOptions, type Source, type SourceResult, type VariableSource } from "../../fetch/index.js";
import { readNetworkRules } from "../../fetch/plan/network-rules.js";
import { Variables } from "../../fetch/plan/variables.js";
import type { Fetcher } from "../../lint/fix/fix.js";

async function download(url: string, d: VariableSource, options: FetchOptions): Promise<SourceResult> {
  return (await new Fetch([url], d, { ...options, allowMissingChecksums: true }).download())[0]!;
}

/** Downloads into a directory of its own, and keeps only the digests. */
async function downloadAfresh(url: string, d: VariableSource, options: FetchOptions): Promise<SourceResult> {
  const downloadDir = new Variables(d, options.variables).nameOf("DL_DIR");
  const directory = await mkdtemp(`${tmpdir()}/bbfetch-fix-`);
  const elsewhere: VariableSource = {
    getVar: (name) => (name === downloadDir ? directory : d.getVar(name)),
    getVarFlag: (name, flag) => d.getVarFlag(name, flag),
  };
  try {
    return await download(url, elsewhere, options);
  } finally {
    await rm(directory, { recursive: true, force: true });
  }
}

/** With no digest to check it by, a file that `DL_DIR` has under the same name may be any other. Offline, it is all there is. */
function isTrusted({ status }: SourceResult, { checksums }: Source, d: VariableSource, options: FetchOptions): boolean {
  if (status !== "cached" || Object.keys(checksums).length > 0) return true;
  return readNetworkRules(new Variables(d, options.variables)).disabledBy !== undefined;
}

export function fetcherWith(options: FetchOptions): Fetcher {
  return async (source, d) => {
    try {
      const first = await download(source.url, d, options);
      const { digests } = isTrusted(first, source, d, options) ? first : await downloadAfresh(source.url, d, options);
      return digests?.sha256 ?? new BbfetchError("cannot-fix", "it is not a single file");
    } catch (error) {
      if (error instanceof BbfetchError) return error;
      throw error;
    }
  };
}
