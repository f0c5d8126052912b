import type { BbfetchError } from "../../common/error.js";
import { isWithin } from "../../common/path.js";
import { removeAbandonedLock } from "../cache/lock.js";
import { companionsOf, touchStamp } from "../cache/stamp.js";
import { exists } from "../system/disk.js";
import { locked } from "./step.js";
import type { Task } from "./task.js";

export interface Turn {
  /** Where temporary directories go. Its name is fixed, so what a killed run left there is found and removed. */
  readonly scratch: string;
  /** What failed for those who were just ahead in line, by URL. */
  readonly failures: Map<string, BbfetchError>;
}

export function companions({ operation, source }: Task, localpath = source.localpath): { stamp: string; lock: string } {
  return companionsOf(localpath, operation.resolver.settings.downloadDir);
}

export function scratchOf({ source }: Task): string {
  return `${source.localpath}.tmp.d`;
}

/** For a source that was found in `DL_DIR` without taking its lock. */
export async function noteUse(task: Task): Promise<void> {
  const { stamp, lock } = companions(task);
  touchStamp(stamp);
  await removeAbandonedLock(lock);
}

export function temporaryFileOf(localpath: string): string {
  return `${localpath}.tmp`;
}

/** An administrator may link a directory of `DL_DIR` elsewhere, but links further down come from checkouts. */
function refuseLinksOut({ source, operation }: Task): void {
  const { downloadDir } = operation.resolver.settings;
  if (!isWithin(downloadDir, source.localpath)) return;
  const [top, ...rest] = source.localpath
    .slice(downloadDir.length + 1)
    .split("/")
    .slice(0, -1);
  if (rest.length > 0) operation.files.resolveBelow(`${downloadDir}/${top}`, rest.join("/"));
}

/** Runs `work` as the only one, in this process or any other, that may change the task's source. */
export function exclusively<T>(task: Task, work: (turn: Turn) => Promise<T>): Promise<T> {
  const { resources, signal, files } = task.operation;
  const { host } = task.source;
  const { lock } = companions(task);
  refuseLinksOut(task);
  const scratch = scratchOf(task);
  const sweep = async (): Promise<void> => {
    // A read-only DL_DIR may hold what another's killed run left.
    if (exists(scratch)) await files.remove(scratch).catch(() => {});
  };
  const swept = async (turn: Turn): Promise<T> => {
    await sweep();
    return work(turn).finally(sweep);
  };
  return resources.turns.run(lock, signal, (failures) =>
    resources.admit(host, signal, () => locked(task, lock, () => swept({ scratch, failures }))),
  );
}
