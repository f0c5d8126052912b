import { isError } from "../../common/problem.js";
import { faultOf, type Rule } from "../rule.js";
import { INVALID_URL_CODES } from "./invalid-url.js";
import { isSyntaxError } from "./syntax-error.js";

/** Every error that no other rule reports is this rule's, so that none passes in silence. */
const OTHER_RULES_CODES = [...INVALID_URL_CODES, "missing-parameter", "missing-revision"];

export const unresolvedSource: Rule = {
  name: "unresolved-source",
  severity: "error",
  summary: "A source could not be evaluated, and so was not checked.",

  *check({ problems, failures, variable }) {
    const errors = problems.filter((problem) => isError(problem) && !isSyntaxError(problem));
    yield* errors.map(faultOf);
    const told = new Set(errors.map(({ message }) => message));
    for (const { url, view, position, error } of failures) {
      if (OTHER_RULES_CODES.includes(error.code) || told.has(error.message)) continue;
      const subject = `${url || variable} cannot be worked out: `;
      const message = (url && error.message.includes(url) ? "" : subject) + error.message;
      yield { position, message, hint: error.hint, tentative: !view.live };
    }
  },
};
