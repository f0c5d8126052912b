import { describeRule, RECIPE } from "../support.js";

describeRule("missing-class", {
  bad: {
    "a class that is not at hand": [["inherit autotools"], ["1:1"], /^warning: .*--layer/],
    "once for all variants": [["inherit a", 'BBCLASSEXTEND = "native nativesdk"', 'SRC_URI:append:arm = ""'], ["1:1"]],
  },
  good: { "one that is": { [RECIPE]: ["inherit mine"], "classes/mine.bbclass": [] } },
});
