import { A, COMMIT, describeRule, MD5, URL } from "../support.js";

describeRule("weak-checksum", {
  bad: {
    "md5 alone": [[`SRC_URI = "${URL}/a.tgz"`, `SRC_URI[md5sum] = "${MD5}"`], ["1:12"], /^warning: .*only by md5/],
    "md5 and sha1": [[`SRC_URI = "${URL}/a.tgz;md5sum=${MD5};sha1sum=${COMMIT}"`], ["1:12"], /md5 and sha1/],
  },
  good: { "md5 beside sha256": [`SRC_URI = "${URL}/a.tgz;md5sum=${MD5};sha256sum=${A}"`] },
});
