import { A, COMMIT, describeRule, GIT, SKIPPED } from "../support.js";

describeRule("unpinned-revision", {
  bad: {
    "no revision": [[`SRC_URI = "${GIT}"`], ["1:12"], /^error: .*has no revision/],
    INVALID: [[`SRC_URI = "${GIT}"`, 'SRCREV = "INVALID"'], ["1:12"], /^error/],
    "an abbreviation": [[`SRC_URI = "${GIT}"`, 'SRCREV = "86f7e43"'], ["2:1"], /abbreviated/],
    "a tag alone": [[`SRC_URI = "${GIT};tag=v1"`], ["1:12"], /v1 .*can move/],
    "a branch": [[`SRC_URI = "${GIT};name=x"`, 'SRCREV_x = "main"'], ["2:1"], /set SRCREV_x/],
    "Subversion's HEAD": [['SRC_URI = "svn://example.org/r;module=m;rev=HEAD"'], ["1:12"]],
    "the latest package": [[`SRC_URI = "npm://example.org;package=p;version=latest;sha256sum=${A}"`], ["1:12"]],
  },
  good: {
    "a tag beside the revision": [`SRC_URI = "${GIT};tag=v1"`, `SRCREV = "${COMMIT}"`],
    "a number for Subversion": ['SRC_URI = "svn://example.org/r;module=m"', 'SRCREV = "1234"'],
    "INVALID in a recipe for other machines": [
      `SRC_URI = "${GIT}"`,
      'SRCREV = "INVALID"',
      `SRCREV:arm = "${COMMIT}"`,
      SKIPPED,
    ],
    "a revision under the URL's own override": [`SRC_URI:arm = "${GIT}"`, `SRCREV:arm = "${COMMIT}"`],
  },
});
