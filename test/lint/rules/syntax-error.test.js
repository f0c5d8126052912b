import { describeRule } from "../support.js";

describeRule("syntax-error", {
  bad: { "each broken line": [['A = "x', 'B = "y"', "C"], ["1:5", "3:1"], /^error: the value is never closed/] },
  good: { "a sound file": ['A = "x"'] },
});
