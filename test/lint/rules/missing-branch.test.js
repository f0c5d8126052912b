import { COMMIT, describeRule } from "../support.js";

describeRule("missing-branch", {
  bad: { "a URL with none": [[`SRC_URI = "git://example.org/r;protocol=https;rev=${COMMIT}"`], ["1:12"], /^warning/] },
  good: { nobranch: [`SRC_URI = "git://example.org/r;protocol=https;nobranch=1;rev=${COMMIT}"`] },
});
