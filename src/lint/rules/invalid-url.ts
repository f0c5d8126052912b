import type { Rule } from "../rule.js";

/** The fetcher's errors that are faults of the URL's own text. */
export const INVALID_URL_CODES = [
  "malformed-url",
  "unknown-scheme",
  "invalid-parameter",
  "conflicting-revisions",
  "path-escape",
];

export const invalidUrl: Rule = {
  name: "invalid-url",
  severity: "error",
  summary: "The fetcher refuses a URL as it is written.",

  check: ({ failures }) =>
    failures
      .filter(({ error }) => INVALID_URL_CODES.includes(error.code))
      .map(({ position, view, error: { message, hint } }) => ({ position, message, hint, tentative: !view.live })),
};
