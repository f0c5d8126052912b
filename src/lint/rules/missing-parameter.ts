import type { Rule } from "../rule.js";

export const missingParameter: Rule = {
  name: "missing-parameter",
  severity: "error",
  summary: "A URL lacks a parameter that its scheme requires.",

  check: ({ failures }) =>
    failures
      .filter(({ error }) => error.code === "missing-parameter")
      .map(({ position, error: { message, hint } }) => ({ position, message, hint })),
};
