import { A, COMMIT, describeRule, GIT, RECIPE, URL } from "../support.js";

describeRule("nonportable", {
  bad: {
    "a byte-order mark": [['\ufeffA = "x"'], ["1:1"], /^warning: .*byte-order mark/],
    "Latin-1": [{ [RECIPE]: Buffer.from('A = "é"\n', "latin1") }, ["1:1"], /not UTF-8/],
    "an unquoted checksum": [[`SRC_URI = "${URL}/a.tgz"`, `SRC_URI[sha256sum] = ${A}`], ["2:22"], /no quotes/],
    proto: [['SRC_URI = "svn://example.org/r;module=m;rev=1;proto=https"'], ["1:12"], /use ;protocol=/],
    "several names": [[`SRC_URI = "${GIT},next;name=a,b"`, `SRCREV = "${COMMIT}"`], ["1:12"], /only one name/],
    "a dropped scheme": [['SRC_URI = "cvs://example.org/r;module=m;tag=v1"'], ["1:12"], /no cvs/],
  },
  good: { "UTF-8 with CRLF": { [RECIPE]: 'A = "é"\r\n' } },
});
