import { A, describeRule, URL } from "../support.js";

describeRule("password-in-url", {
  bad: {
    "one before the host": [['SRC_URI = "https://me:hunter2@example.org/a.tgz"'], ["1:12"], /^warning: (?!.*hunter2)/],
    "one in a parameter": [[`SRC_URI = "${URL}/a.tgz;user=me;pswd=hunter2"`], ["1:12"]],
  },
  good: { "a user and a port": [`SRC_URI = "https://me@example.org:8443/a.tgz;sha256sum=${A}"`] },
});
