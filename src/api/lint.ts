export type { Finding, LintOptions } from "../lint/finding.js";
export { lint } from "../lint/lint.js";
export { fixChecksums, type FixOptions, type FixResult } from "./lint/fix-checksums.js";
