import { describeRule } from "../support.js";

describeRule("missing-parameter", {
  bad: {
    "svn with no module": [['SRC_URI = "svn://example.org/r;rev=1"'], ["1:12"], /^error: .*lacks the parameter module/],
  },
  good: { "svn with one": ['SRC_URI = "svn://example.org/r;module=m;rev=1"'] },
});
