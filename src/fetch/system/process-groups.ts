import type { ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { ifPossible } from "./disk.js";

/** Each line lists the groups that are running. Once the input ends, which a killed parent causes too, they go. */
const WATCHDOG = 'while read -r line; do groups=$line; done; for group in $groups; do kill -9 "-$group"; done';

export function signalGroup(leader: number, signal: NodeJS.Signals): void {
  ifPossible(() => process.kill(-leader, signal));
}

/**
 * Keeps clients from outliving this process, even after `kill -9`. They run in groups of their own, out of reach of
 * the terminal, and one left behind would go on writing to a clone whose lock is gone.
 */
export class ProcessGroups {
  readonly #running = new Set<number>();
  #watchdog: Promise<ChildProcess> | undefined;

  /** Resolves to the function that tells the watchdog of a new group, and that returns the one to end the watch. */
  async prepare(): Promise<(leader: number) => () => void> {
    const { stdin } = await (this.#watchdog ??= startWatchdog());
    const report = (): void => void stdin?.write(`${[...this.#running].join(" ")}\n`);
    return (leader) => {
      this.#running.add(leader);
      report();
      return () => {
        this.#running.delete(leader);
        report();
      };
    };
  }

  async close(): Promise<void> {
    const watchdog = this.#watchdog;
    this.#watchdog = undefined;
    (await watchdog)?.stdin?.end();
  }
}

async function startWatchdog(): Promise<ChildProcess> {
  const { spawn } = await import("node:child_process");
  const child = spawn("/bin/sh", ["-c", WATCHDOG], { detached: true, stdio: ["pipe", "ignore", "ignore"], env: {} });
  // Clients work without it.
  child.on("error", () => {}).unref();
  (child.stdin as Socket | null)?.on("error", () => {}).unref();
  return child;
}
