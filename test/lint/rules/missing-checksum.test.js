import { expect } from "chai";
import { A, B, describeRule, findings, RECIPE, SKIPPED, URL } from "../support.js";

describeRule("missing-checksum", {
  bad: {
    "each URL where it is written": [
      [`SRC_URI = "${URL}/a.tgz \\`, `  ftp://example.org/b.tgz;name=b"`],
      ["1:12", "2:3"],
      /^error: .*a\.tgz has no checksum \(set SRC_URI\[sha256sum\]/,
    ],
    "an empty flag": [[`SRC_URI = "${URL}/a.tgz"`, 'SRC_URI[sha256sum] = ""'], ["1:12"], /an empty checksum/],
    "an empty parameter": [[`SRC_URI = "${URL}/a.tgz;sha256sum="`], ["1:12"]],
    "every scheme that takes one": [
      [
        'SRC_URI = "\\',
        "crate://example.org/c/1.0.0 \\",
        "gomod://example.org/m;version=v1.0.0 \\",
        "npm://example.org;package=p;version=1.0.0 \\",
        "s3://bucket/a.tgz \\",
        'sftp://example.org/b.tgz"',
      ],
      ["2:1", "3:1", "4:1", "5:1", "6:1"],
      /c-1\.0\.0\.sha256sum/,
    ],
    "a URL from a def": [["def url(d):", `    return "${URL}/a.tgz"`, 'SRC_URI = "${@url(d)}"'], ["3:12"]],
    "a URL from a class": [
      { [RECIPE]: ["inherit index"], "classes/index.bbclass": [`SRC_URI = "${URL}/\${BP}.tgz"`] },
      ["classes/index.bbclass:1:12"],
      /demo-1\.0\.tgz/,
    ],
    "a URL from an append": [
      { [RECIPE]: [], "demo_%.bbappend": [`SRC_URI += "${URL}/a.tgz"`] },
      ["demo_%.bbappend:1:13"],
    ],
    "a URL of a shared include once": [
      { "a_1.bb": ["require x.inc"], "b_1.bb": ["require x.inc"], "x.inc": [`SRC_URI = "${URL}/a.tgz"`] },
      ["x.inc:1:12"],
    ],
    "a URL appended for another machine": [
      [`SRC_URI:append:arm = " ${URL}/a.tgz"`],
      ["1:24"],
      /^error: .*under the override arm/,
    ],
    "the same with underscores": [[`SRC_URI_append_arm = " ${URL}/a.tgz"`], ["1:24"]],
    "a URL that replaces the others": [[`SRC_URI:arm = "${URL}/a.tgz"`], ["1:16"]],
    "a URL that an override has replaced": [[`SRC_URI = "${URL}/a.tgz"`, 'SRC_URI:class-target = ""'], ["1:12"]],
    "a URL that another variable adds": [
      ['SRC_URI = "${EXTRA}"', 'EXTRA = ""', `EXTRA:arm = "${URL}/a.tgz"`],
      ["3:14"],
    ],
    "a URL in a branch that is off": [
      [`SRC_URI = "\${@bb.utils.contains('PACKAGECONFIG', 'x', '${URL}/a.tgz', '', d)}"`],
      ["1:56"],
      /in another configuration/,
    ],
    "a URL that a variant's class adds": [
      { [RECIPE]: ['BBCLASSEXTEND = "extra"'], "classes/extra.bbclass": [`SRC_URI += "${URL}/a.tgz"`] },
      ["classes/extra.bbclass:1:13"],
      /in the variant extra/,
    ],
    "a URL that Python adds to a variant": [
      {
        [RECIPE]: [
          'BBCLASSEXTEND = "extra"',
          "python () {",
          "    if d.getVar('PN').endswith('-extra'):",
          `        d.appendVar('SRC_URI', ' ${URL}/a.tgz')`,
          "}",
        ],
        "classes/extra.bbclass": [],
      },
      ["4:1"],
    ],
    "a skipped recipe": [[`SRC_URI = "${URL}/a.tgz"`, SKIPPED], ["1:12"], /^error/],
  },
  good: {
    "a flag and a parameter": [`SRC_URI = "${URL}/a.tgz ${URL}/b.tgz;sha256sum=${B}"`, `SRC_URI[sha256sum] = "${A}"`],
    "a checksum from Python": [
      `SRC_URI = "${URL}/a.tgz"`,
      "python () {",
      `    d.setVarFlag("SRC_URI", "sha256sum", "${A}")`,
      "}",
    ],
    "a checksum from a class": {
      [RECIPE]: [`SRC_URI = "${URL}/a.tgz"`, "inherit sums"],
      "classes/sums.bbclass": [`SRC_URI[sha256sum] = "${A}"`],
    },
    "a recipe that opts out": [`SRC_URI = "${URL}/a.tgz"`, 'BB_STRICT_CHECKSUM = "ignore"'],
    "a checksum that is set under the URL's own override": [
      `SRC_URI:arm = "${URL}/a.tgz"`,
      'SUM = ""',
      `SUM:arm = "${A}"`,
      'SRC_URI[sha256sum] = "${SUM}"',
    ],
    "a string that is only a part of a URL": [
      `SRC_URI = "\${@'${URL}/' + 'a.tgz'.replace('x', '${URL}/b.tgz')}"`,
      `SRC_URI[sha256sum] = "${A}"`,
    ],
  },
});

describe("missing-checksum in a crate", () => {
  it("is no fault before mickledore", () => {
    const count = (dialect) => findings(['SRC_URI = "crate://example.org/c/1.0.0"'], { dialect }).length;
    expect(["kirkstone", "langdale", "mickledore"].map(count)).to.eql([0, 0, 1]);
  });
});
