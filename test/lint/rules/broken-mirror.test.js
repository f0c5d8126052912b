import { describeRule, URL } from "../support.js";

describeRule("broken-mirror", {
  bad: {
    "a word with no partner": [['MIRRORS = "https://.*/.*"'], ["1:12"], /^error: in MIRRORS, .*no partner/],
    "a bad pattern": [[`PREMIRRORS = "https://.*/(.* ${URL}/"`], ["1:15"], /not a usable pattern/],
    "an unset variable, as a warning": [['MIRRORS = "${SITE} ftp://example.org/"'], ["1:12"], /^warning/],
  },
  good: { pairs: [`MIRRORS = "https?://.*/.* ${URL}/ \\n git://.*/.* ${URL}/"`] },
});
