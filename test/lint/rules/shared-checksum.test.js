import { A, B, describeRule, URL } from "../support.js";

describeRule("shared-checksum", {
  bad: {
    "two unnamed URLs": [
      [`SRC_URI = "${URL}/a.tgz"`, `SRC_URI += "${URL}/b.tgz"`, `SRC_URI[sha256sum] = "${A}"`],
      ["2:13"],
      /b\.tgz shares its checksum with .*a\.tgz/,
    ],
    "one name used twice": [
      [`SRC_URI = "${URL}/a.tgz;name=x"`, `SRC_URI += "${URL}/b.tgz;name=x"`, `SRC_URI[x.sha256sum] = "${A}"`],
      ["2:13"],
    ],
    "a URL of another machine": [
      [`SRC_URI = "${URL}/a.tgz"`, `SRC_URI:append:arm = " ${URL}/b.tgz"`, `SRC_URI[sha256sum] = "${A}"`],
      ["2:24"],
    ],
  },
  good: {
    "one download under several URLs": [
      `SRC_URI = "${URL}/a.tgz ${URL}/a.tgz;subdir=x ${URL}/a.tgz;downloadfilename=b.tgz ftp://example.net/a.tgz"`,
      `SRC_URI[sha256sum] = "${A}"`,
    ],
    "a digest that follows the machine": [
      `SRC_URI = "${URL}/\${ARCH}.tgz"`,
      'ARCH = "x86"',
      'ARCH:arm = "arm"',
      `SUM = "${A}"`,
      `SUM:arm = "${B}"`,
      'SRC_URI[sha256sum] = "${SUM}"',
    ],
  },
});
