import { isError } from "../../common/problem.js";
import { faultOf, type Rule } from "../rule.js";

export const missingClass: Rule = {
  name: "missing-class",
  severity: "warning",
  summary: "No core layer is given, so a class that may add sources was not read.",
  check: ({ problems }) =>
    problems
      .filter((one) => one.code === "missing-class" && !isError(one))
      .slice(0, 1)
      .map(faultOf),
};
