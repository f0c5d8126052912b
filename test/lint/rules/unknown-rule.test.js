import { describeRule } from "../support.js";

const disabling = (rules) => [`# bbfetch-disable-next-line ${rules}`, 'A = "b"'];

describeRule("unknown-rule", {
  bad: { "a misspelt name": [disabling("autorev, autorv"), ["1:1"], /^warning: .*did you mean autorev/] },
  good: { "a reason": disabling("autorev -- nightly builds"), "no name": disabling("") },
});
