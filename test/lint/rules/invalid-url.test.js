import { A, COMMIT, describeRule, GIT, URL } from "../support.js";

describeRule("invalid-url", {
  bad: {
    "an unknown scheme": [['SRC_URI = "htps://example.org/a.tgz"'], ["1:12"], /^error: there is no fetcher/],
    "a word that is no URL": [['SRC_URI = "fix.patch"'], ["1:12"]],
    "a name outside DL_DIR": [[`SRC_URI = "${URL}/a.tgz;downloadfilename=../a"`], ["1:12"]],
    "two revisions": [[`SRC_URI = "${GIT};rev=${COMMIT}"`, `SRCREV = "${A}"`], ["1:12"], /keep only one/],
  },
  good: { "no URL at all": ['SRC_URI = ""'] },
});
