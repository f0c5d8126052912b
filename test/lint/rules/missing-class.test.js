import { describeRule, RECIPE } from "../support.js";

describeRule("missing-class", {
  bad: { "a class that is not at hand": [["inherit autotools"], ["1:1"], /^warning: .*--layer/] },
  good: { "one that is": { [RECIPE]: ["inherit mine"], "classes/mine.bbclass": [] } },
});
