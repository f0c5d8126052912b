import { COMMIT, describeRule, GIT } from "../support.js";

describeRule("autorev", {
  bad: {
    "the line that sets it": [[`SRC_URI = "${GIT}"`, 'SRCREV = "${AUTOREV}"'], ["2:1"], /^warning: SRCREV is AUTOREV/],
  },
  good: { "one that is not in force": [`SRC_URI = "${GIT}"`, 'SRCREV ?= "${AUTOREV}"', `SRCREV = "${COMMIT}"`] },
});
