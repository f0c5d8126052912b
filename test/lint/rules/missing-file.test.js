import { describeRule, RECIPE, SKIPPED } from "../support.js";

describeRule("missing-file", {
  bad: {
    "a mistyped name": [
      { [RECIPE]: ['SRC_URI = "file://fix.pach"'], "files/fix.patch": "" },
      ["1:12"],
      /^error: .*did you mean fix\.patch/,
    ],
    "a file in a subdirectory, as a warning": [
      { [RECIPE]: ['SRC_URI = "file://a.patch"'], "files/old/a.patch": "" },
      ["1:12"],
      /^warning: .*file:\/\/old\/a\.patch/,
    ],
    "a file of a variant": [
      {
        [RECIPE]: ['BBCLASSEXTEND = "extra"', 'SRC_URI:append:pn-demo-extra = " file://a.patch"'],
        "classes/extra.bbclass": [],
      },
      ["2:34"],
    ],
  },
  good: {
    "a file beside the recipe": { [RECIPE]: ['SRC_URI = "file://a.patch"'], "demo/a.patch": "" },
    "a file of another machine": {
      [RECIPE]: ['SRC_URI = "file://defconfig"'],
      "files/board/defconfig": "",
      "conf/machine/board.conf": "",
    },
    "a URL of another machine": ['SRC_URI:append:arm = " file://a.patch"'],
    "a skipped recipe": ['SRC_URI = "file://a.patch"', SKIPPED],
  },
});
