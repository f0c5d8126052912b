import { sharingGroups } from "../digests.js";
import { describe } from "../entry.js";
import { FIX_OFFER, type Rule } from "../rule.js";

export const sharedChecksum: Rule = {
  name: "shared-checksum",
  severity: "error",
  summary: "Different downloads take their digest from the same flag.",

  *check(subject) {
    for (const [first, ...others] of sharingGroups(subject)) {
      for (const entry of others.flat()) {
        yield {
          position: entry.position,
          message: `${describe(entry)} shares its checksum with ${describe(first![0]!)}, so one of them cannot match`,
          hint: `give each its own ;name=NAME and ${subject.variable}[NAME.sha256sum]${FIX_OFFER}`,
        };
      }
    }
  },
};
