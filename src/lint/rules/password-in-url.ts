import { redactCredentials } from "../../common/redact.js";
import type { Rule } from "../rule.js";

export const passwordInUrl: Rule = {
  name: "password-in-url",
  severity: "warning",
  summary: "A URL holds a password or a token.",

  *check({ entries, failures }) {
    for (const entry of [...entries, ...failures]) {
      if (redactCredentials(entry.url) === entry.url) continue;
      const message = "this URL holds a password or a token, which BitBake's logs and manifests repeat";
      yield { position: entry.position, message, hint: "move it to ~/.netrc or a git credential helper" };
    }
  },
};
