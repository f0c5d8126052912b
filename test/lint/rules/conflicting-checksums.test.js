import { A, B, describeRule, RECIPE, URL } from "../support.js";

describeRule("conflicting-checksums", {
  bad: {
    "a parameter against a flag": [
      [`SRC_URI = "${URL}/a.tgz;sha256sum=${A}"`, `SRC_URI[sha256sum] = "${B}"`],
      ["1:12"],
      /contradicts/,
    ],
    "two parameters": [[`SRC_URI = "${URL}/a.tgz;sha256sum=${A};sha256sum=${B}"`], ["1:12"]],
    "two flags in one file": [
      [`SRC_URI = "${URL}/a.tgz"`, `SRC_URI[sha256sum] = "${A}"`, `SRC_URI[sha256sum] = "${B}"`],
      ["3:1"],
      /on line 2/,
    ],
  },
  good: {
    "two that agree": [`SRC_URI = "${URL}/a.tgz;sha256sum=${A}"`, `SRC_URI[sha256sum] = "${A}"`],
    "an append that replaces the digest": {
      [RECIPE]: [`SRC_URI = "${URL}/\${BP}.tgz"`, `SRC_URI[sha256sum] = "${A}"`],
      "demo_%.bbappend": ['PV = "2"', `SRC_URI[sha256sum] = "${B}"`],
    },
  },
});
