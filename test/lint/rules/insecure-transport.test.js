import { COMMIT, describeRule } from "../support.js";

describeRule("insecure-transport", {
  bad: {
    "the default protocol": [[`SRC_URI = "git://example.org/r;branch=main;rev=${COMMIT}"`], ["1:12"], /^warning/],
    "gitsm that asks for it": [[`SRC_URI = "gitsm://example.org/r;protocol=git;branch=main;rev=${COMMIT}"`], ["1:12"]],
  },
  good: { "a local repository": [`SRC_URI = "git:///srv/r;branch=main;rev=${COMMIT}"`] },
});
