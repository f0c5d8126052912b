import type { LintOptions } from "../../lint/finding.js";
import { inspect, type Report } from "../../lint/lint.js";
import type { Workspace } from "../../metadata/workspace.js";
import type { Target } from "../targets.js";

export interface TargetReport extends Report {
  /** For a recipe that is linted for the sake of appends: what it shows without them. */
  readonly baseline?: Report;
}

export function lintTarget(workspace: Workspace, { file, appends }: Target, options: LintOptions): TargetReport {
  const report = inspect(workspace, file, options);
  if (!appends) return report;
  for (const append of appends) workspace.setText(append, "");
  try {
    return { ...report, baseline: inspect(workspace, file, options) };
  } finally {
    for (const append of appends) workspace.setText(append, undefined);
  }
}
