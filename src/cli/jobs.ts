// The work that threads share out: each job turns one recipe file into plain data.
import type { Workspace } from "../metadata/workspace.js";
import type { listTarget } from "./commands/list.js";
import type { lintTarget } from "./lint/job.js";
import type { Target } from "./targets.js";

export type Job<Settings, Result> = (workspace: Workspace, target: Target, settings: Settings) => Result;

interface Jobs {
  list: typeof listTarget;
  lint: typeof lintTarget;
}

export const JOBS: { [Name in JobName]: () => Promise<Jobs[Name]> } = {
  list: async () => (await import("./commands/list.js")).listTarget,
  lint: async () => (await import("./lint/job.js")).lintTarget,
};

export type JobName = keyof Jobs;
export type SettingsOf<Name extends JobName> = Parameters<Jobs[Name]>[2];
export type ResultOf<Name extends JobName> = ReturnType<Jobs[Name]>;
