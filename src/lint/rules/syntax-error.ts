import type { Problem } from "../../common/problem.js";
import { faultOf, type Rule } from "../rule.js";

export function isSyntaxError({ code }: Problem): boolean {
  return code === "syntax-error" || code === "old-override-syntax";
}

export const syntaxError: Rule = {
  name: "syntax-error",
  severity: "error",
  summary: "A line is not BitBake's language.",
  check: ({ problems }) => problems.filter(isSyntaxError).map(faultOf),
};
