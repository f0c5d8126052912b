import { digest } from "../../support/fetching.js";
import { A, describeRule, MD5, URL } from "../support.js";

describeRule("malformed-checksum", {
  bad: Object.fromEntries(
    [
      ["a short digest", A.slice(1), /63 digits instead of 64/],
      ["a digest of another kind", MD5, /as md5 has/],
      ["a word", "TODO", /not hexadecimal/],
      ["a trailing space", `${A} `, /white space/],
      ["capitals", A.toUpperCase(), /capital/],
      ["zeros", "0".repeat(64), /placeholder/],
      ["a pattern", "1234567890".repeat(7).slice(0, 64), /placeholder/],
      ["the digest of nothing", digest(""), /empty file/],
    ].map(([title, value, pattern]) => [
      title,
      [[`SRC_URI = "${URL}/a.tgz"`, `SRC_URI[sha256sum] = "${value}"`], ["2:1"], pattern],
    ]),
  ),
  good: { "a sha512": [`SRC_URI = "${URL}/a.tgz;sha512sum=${digest("a", "sha512")}"`] },
});
