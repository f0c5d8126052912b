import { hasOnlyWeakChecksums, sha256Flag } from "../digests.js";
import { describe } from "../entry.js";
import { FIX_OFFER, type Rule } from "../rule.js";

export const weakChecksum: Rule = {
  name: "weak-checksum",
  severity: "warning",
  summary: "A download is checked by md5 or sha1 alone.",

  *check({ entries, variable }) {
    for (const entry of entries.filter(hasOnlyWeakChecksums)) {
      const algorithms = Object.keys(entry.source.checksums).join(" and ");
      yield {
        position: entry.position,
        message: `${describe(entry)} is checked only by ${algorithms}, which can be forged`,
        hint: `set ${variable}[${sha256Flag(entry.source)}]${FIX_OFFER}`,
      };
    }
  },
};
