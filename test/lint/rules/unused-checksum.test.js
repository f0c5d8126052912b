import { A, B, COMMIT, describeRule, GIT, URL } from "../support.js";

describeRule("unused-checksum", {
  bad: {
    "a mistyped name": [
      [`SRC_URI = "${URL}/a.tgz;name=docs"`, `SRC_URI[doc.sha256sum] = "${A}"`],
      ["2:1"],
      /^warning: .*did you mean SRC_URI\[docs\.sha256sum\]/,
    ],
    "a mistyped kind": [
      [`SRC_URI = "${URL}/a.tgz"`, `SRC_URI[sha265sum] = "${A}"`],
      ["2:1"],
      /did you mean SRC_URI\[sha256sum\]/,
    ],
    "a flag left from a tarball": [[`SRC_URI = "${GIT};rev=${COMMIT}"`, `SRC_URI[sha256sum] = "${A}"`], ["2:1"]],
    "a flag of an include that no recipe uses": [
      { "a_1.bb": ["require x.inc"], "b_1.bb": ["require x.inc"], "x.inc": [`SRC_URI[x.sha256sum] = "${A}"`] },
      ["x.inc:1:1"],
    ],
  },
  good: {
    "a recipe that another requires for all but its sources": {
      "a_1.bb": [`SRC_URI = "${URL}/a.tgz"`, `SRC_URI[sha256sum] = "${A}"`],
      "b_1.bb": ["require a_1.bb", 'SRC_URI = ""'],
    },
    "a flag for another machine": [`SRC_URI:append:arm = " ${URL}/a.tgz"`, `SRC_URI[sha256sum] = "${A}"`],
    "a flag for a branch that is off": [
      `SRC_URI = "\${@'${URL}/a.tgz' if d.getVar('X') else ''}"`,
      `SRC_URI[sha256sum] = "${A}"`,
    ],
    "a name that is computed": [
      `SRC_URI = "${URL}/\${ARCH}.tgz;name=bin-\${ARCH}"`,
      'ARCH = "x86"',
      `SRC_URI[bin-x86.sha256sum] = "${A}"`,
      `SRC_URI[bin-arm.sha256sum] = "${B}"`,
    ],
    "a name in Python that did not run": [
      "python () {",
      "    if d.getVar('X'):",
      `        d.appendVar("SRC_URI", " ${URL}/a.tgz;name=x")`,
      "}",
      `SRC_URI[x.sha256sum] = "${A}"`,
    ],
    "an unnamed URL in Python that did not run": [
      "python () {",
      "    if d.getVar('X'):",
      `        d.appendVar("SRC_URI", " ${URL}/a.tgz")`,
      "}",
      `SRC_URI[sha256sum] = "${A}"`,
    ],
    "an include of which each recipe uses a part": {
      "a_1.bb": ["require x.inc", `SRC_URI = "${URL}/a.tgz;name=a"`],
      "b_1.bb": ["require x.inc", `SRC_URI = "${URL}/b.tgz;name=b"`],
      "x.inc": [`SRC_URI[a.sha256sum] = "${A}"`, `SRC_URI[b.sha256sum] = "${B}"`],
    },
  },
});
