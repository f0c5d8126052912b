import { A, COMMIT, describeRule, GIT, URL } from "../support.js";

const SUM = `SRC_URI[sha256sum] = "${A}"`;
const PATCH = 'SRC_URI:append = "file://x.patch"';

describeRule("glued-urls", {
  bad: {
    "an append with no space": [[`SRC_URI = "${URL}/a.tgz"`, PATCH, SUM], ["2:19"], /^error: .*before file:..x.patch/],
    "one glued to a parameter": [[`SRC_URI = "${GIT}"`, PATCH, `SRCREV = "${COMMIT}"`], ["2:19"]],
    "a local file after a slash": [[`SRC_URI = "${URL}/a/"`, PATCH], ["2:19"]],
    "a prepend": [[`SRC_URI = "sftp://example.org/a"`, 'SRC_URI:prepend = "file://x"'], ["1:12"], /before sftp:/],
  },
  good: {
    "a URL in a path": [`SRC_URI = "${URL}/web/2020/${URL}/a.tgz"`, SUM],
    "a URL in a query": [`SRC_URI = "${URL}/get?from=sftp://example.org/a;downloadfilename=a.tgz"`, SUM],
  },
});
