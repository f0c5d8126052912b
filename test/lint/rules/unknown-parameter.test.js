import { A, describeRule, GIT, RECIPE, URL } from "../support.js";

describeRule("unknown-parameter", {
  bad: {
    "a mistyped one": [[`SRC_URI = "${GIT};destsufix=x"`], ["1:12"], /^warning: .*did you mean destsuffix/],
    "one of another scheme": [[`SRC_URI = "${URL}/a.tgz;branch=main"`], ["1:12"], /https:\/\/ has no parameter branch/],
  },
  good: {
    "a named digest": [`SRC_URI = "${URL}/a.tgz;name=a;a.sha256sum=${A}"`],
    "one that a class reads": {
      [RECIPE]: [`SRC_URI = "${URL}/a.tgz;sha256sum=${A};flavour=x"`, "inherit taste"],
      "classes/taste.bbclass": ["def flavour(ud):", "    return ud.parm.get('flavour')"],
    },
  },
});
