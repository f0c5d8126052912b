import { GIT_SCHEMES } from "../../fetch/schemes/git/index.js";
import type { Rule } from "../rule.js";

export const insecureTransport: Rule = {
  name: "insecure-transport",
  severity: "warning",
  summary: "A repository is cloned over the plain git protocol.",

  *check({ entries }) {
    for (const entry of entries) {
      const { scheme, host, params } = entry.source;
      if (!GIT_SCHEMES.includes(scheme) || host === "" || (params.protocol ?? "git") !== "git") continue;
      const message = `the git protocol does not authenticate ${host}, and many hosts and firewalls refuse it`;
      yield { position: entry.position, message, hint: "use ;protocol=https" };
    }
  },
};
