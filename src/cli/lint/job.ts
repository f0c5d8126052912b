import type { LintOptions } from "../../lint/finding.js";
import { inspect, type Report } from "../../lint/lint.js";
import type { Workspace } from "../../metadata/workspace.js";
import type { Target } from "../targets.js";

export function lintTarget(workspace: Workspace, { file }: Target, options: LintOptions): Report {
  return inspect(workspace, file, options);
}
