// The work that threads share out: each job turns one recipe file into plain data.
import type { Workspace } from "../metadata/workspace.js";
import type { Target } from "./targets.js";

export type Job<Settings, Result> = (workspace: Workspace, target: Target, settings: Settings) => Result;

export const JOBS = {
  list: async () => (await import("./commands/list.js")).listTarget,
  lint: async () => (await import("./lint/job.js")).lintTarget,
};

export type JobName = keyof typeof JOBS;
type JobNamed<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
export type SettingsOf<Name extends JobName> = Parameters<JobNamed<Name>>[2];
export type ResultOf<Name extends JobName> = ReturnType<JobNamed<Name>>;
