import { A, B, describeRule, MD5, URL } from "../support.js";

describeRule("download-collision", {
  bad: {
    "both recipes": [
      {
        "a_1.bb": [`SRC_URI = "${URL}/a/v1.tgz;sha256sum=${A}"`],
        "b_1.bb": [`SRC_URI = "${URL}/b/v1.tgz;sha256sum=${B}"`],
      },
      ["a_1.bb:1:12", "b_1.bb:1:12"],
      /^error: b_1\.bb:1 expects other content under the name v1\.tgz/,
    ],
    "two URLs of one recipe": [
      [`SRC_URI = "${URL}/a/v1.tgz;sha256sum=${A}"`, `SRC_URI += "${URL}/b/v1.tgz;sha256sum=${B}"`],
      ["1:12", "2:13"],
    ],
  },
  good: {
    "the same content": {
      "a_1.bb": [`SRC_URI = "${URL}/a/v1.tgz;sha256sum=${A}"`],
      "b_1.bb": [`SRC_URI = "${URL}/b/v1.tgz;md5sum=${MD5};sha256sum=${A}"`],
    },
    "a name of its own": {
      "a_1.bb": [`SRC_URI = "${URL}/a/v1.tgz;sha256sum=${A}"`],
      "b_1.bb": [`SRC_URI = "${URL}/b/v1.tgz;downloadfilename=b-1.tgz;sha256sum=${B}"`],
    },
  },
});
