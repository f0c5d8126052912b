import type { Rule } from "../rule.js";

export const missingBranch: Rule = {
  name: "missing-branch",
  severity: "warning",
  summary: "A git URL names no branch.",

  *check({ entries }) {
    for (const entry of entries) {
      const warning = entry.source.warnings.find(({ code }) => code === "missing-branch");
      if (!warning) continue;
      const message = "this URL names no branch, which today's BitBake refuses";
      yield { position: entry.position, message, hint: warning.hint };
    }
  },
};
