import { BbfetchError } from "../../common/error.js";
import { digestFile, mismatchOf, neededAlgorithms } from "../cache/digests.js";
import { readStamp } from "../cache/stamp.js";
import { algorithmsOf } from "../plan/checksums.js";
import { discard, exists, statOf } from "../system/disk.js";
import { visitDependencies } from "./dependencies.js";
import { missingFile } from "./download-file.js";
import { isCurrent, tarballsOf } from "./download-repository.js";
import { companions } from "./exclusive.js";
import { locked, step } from "./step.js";
import type { Outcome, Task } from "./task.js";
import { notFetched } from "./unpack.js";

async function verifyFile(task: Task): Promise<Outcome> {
  const { localpath, checksums } = task.source;
  const { stamp } = companions(task);
  const stats = statOf(localpath);
  if (!stats?.isFile()) throw notFetched(task);
  const stamped = readStamp(stamp, stats);
  const digests = await digestFile(localpath, neededAlgorithms(checksums), task.operation.signal);
  const changed = mismatchOf(stamped, digests) !== undefined;
  const mismatch = mismatchOf(checksums, digests);
  if (mismatch) {
    // A stamp that is false would keep the next fetch from mending the file.
    if (changed) discard(stamp);
    throw new BbfetchError(mismatch.code, `${localpath} is damaged: ${mismatch.message}`, { hint: "fetch it again" });
  }
  if (changed && algorithmsOf(checksums).length === 0) {
    const message = `${localpath} is damaged: it has changed since it was downloaded`;
    throw new BbfetchError("checksum-mismatch", message, { hint: "clean it, then fetch it again" });
  }
  return { status: "intact", digests };
}

/** A mirror keeps only tarballs of its repositories, so one that can be read to its end will do. */
async function verifyRepository(task: Task): Promise<Outcome> {
  const { source } = task;
  const [tarball] = tarballsOf(task).filter(exists);
  const floating = source.revisions.some((revision) => revision.floating);
  if (floating) task.warn(new BbfetchError("floating-revision", `the revision of ${source.url} is not known offline`));
  const present = exists(source.localpath);
  if (floating ? present : await locked(task, companions(task).lock, () => isCurrent(task), "shared")) {
    return { status: "intact" };
  }
  if (tarball === undefined) throw notFetched(task);
  await step(task, {}, async (context) => {
    await context.files.unpack(tarball, { root: await context.temporaryDirectory(), rename: () => undefined });
  });
  task.warn(new BbfetchError("tarball-only", `${tarball} is sound, but the revisions in it were not looked at`));
  return { status: "unchecked" };
}

/** Looks at what `DL_DIR` holds again, trusting no stamp and using no network. */
export async function verify(task: Task, seen = new Set<string>()): Promise<Outcome> {
  const { resources, signal, downloaded } = task.operation;
  const source = (task.source = downloaded.get(task.key) ?? task.source);
  if (source.kind === "local" && source.searched) throw missingFile(source);
  const floating = source.revisions.some((revision) => revision.floating);
  if (floating && source.kind === "file") {
    task.warn(new BbfetchError("floating-revision", `the revision of ${source.url} is not known offline`));
    return { status: "unchecked" };
  }
  const look = source.kind === "file" ? verifyFile : verifyRepository;
  const outcome: Outcome =
    source.kind === "local" ? { status: "local" } : await resources.admit("", signal, () => look(task));
  if (floating || outcome.status === "unchecked") return outcome;
  return { ...outcome, ...(await visitDependencies(task, seen, verify)) };
}
