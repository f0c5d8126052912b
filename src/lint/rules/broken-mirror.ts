import type { Rule } from "../rule.js";

export const brokenMirror: Rule = {
  name: "broken-mirror",
  severity: "error",
  summary: "PREMIRRORS or MIRRORS is not a list of patterns and replacements.",

  *check({ view: { resolver } }) {
    const { variables } = resolver.settings;
    for (const table of ["PREMIRRORS", "MIRRORS"] as const) {
      for (const { kind, word, message } of resolver.mirrorTable(table).faults) {
        yield {
          position: variables.locate(table, word),
          message: `in ${variables.nameOf(table)}, ${message}`,
          hint: "write each entry as in https?://.*/.* https://mirror.example.org/sources/",
          // A layer that was not given may set it.
          tentative: kind === "unset-variable",
        };
      }
    }
  },
};
