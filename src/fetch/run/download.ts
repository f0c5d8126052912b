import { isWithin, resolve } from "../../common/path.js";
import { mirrorsOf } from "./candidates.js";
import { visitDependencies } from "./dependencies.js";
import { downloadFile, missingFile } from "./download-file.js";
import { downloadRepository } from "./download-repository.js";
import { pinRevisions } from "./pin.js";
import type { Outcome, Task } from "./task.js";

/** A local file that is missing may be on a mirror, as shared-state files are. It then goes to `DL_DIR`. */
async function findLocal(task: Task): Promise<Outcome> {
  const { source, operation } = task;
  if (!source.searched) return { status: "local" };
  if (mirrorsOf(task, "PREMIRRORS").length + mirrorsOf(task, "MIRRORS").length === 0) throw missingFile(source);
  const { downloadDir } = operation.resolver.settings;
  const localpath = resolve(downloadDir, source.path);
  if (localpath === downloadDir || !isWithin(downloadDir, localpath)) throw missingFile(source);
  task.source = { ...source, localpath };
  const outcome = await downloadFile(task);
  task.source = { ...task.source, searched: undefined };
  return outcome;
}

const BY_KIND = { local: findLocal, file: downloadFile, repository: downloadRepository };

/** Cache, premirrors, upstream, mirrors; and then the same for whatever the source needs. */
export async function download(task: Task, seen = new Set<string>()): Promise<Outcome> {
  for (const warning of task.source.warnings) task.warn(warning);
  task.operation.downloaded.delete(task.key);
  await pinRevisions(task);
  const outcome = await BY_KIND[task.source.kind](task);
  task.operation.downloaded.set(task.key, task.source);
  const { dependencies } = await visitDependencies(task, seen, download);
  if (!dependencies) return outcome;
  const statuses = [outcome, ...dependencies].map(({ status }) => status);
  const status = (["fetched", "cached"] as const).find((each) => statuses.includes(each)) ?? outcome.status;
  return { ...outcome, status, dependencies };
}
