// Feeds mutated input to the readers that the fetcher has of its own: npx tsx fuzz/fetch.js [INPUTS_EACH] [SEED]
// A reader may refuse its input with a BbfetchError. Any other error, a broken rule or a slow answer is a finding.
import assert from "node:assert/strict";
import fc from "fast-check";
import { BbfetchError } from "../src/common/error.js";
import { isWithin } from "../src/common/path.js";
import { redactCredentials } from "../src/common/redact.js";
import { readPickle, writePickle } from "../src/fetch/cache/pickle.js";
import { followLocation, parseAddress } from "../src/fetch/net/address.js";
import { parseNetrc } from "../src/fetch/net/netrc.js";
import { formatUrl, parseMirrorTable, parseUrl, SourceResolver } from "../src/fetch/planning.js";

const [numRuns = 20_000, seed = 1] = process.argv.slice(2).map(Number);
const SLOW_MICROSECONDS = 500_000;

const URLS = [
  "https://me:secret@example.org:8443/a%20b/c-1.0.tar.gz?x=1#y;name=n;downloadfilename=d.tgz",
  "git://example.org/r.git;protocol=https;branch=main;name=a,b;destsuffix=d",
  "svn://example.org/r;module=m;rev=7",
  "cvs://me@example.org/root;module=m;tag=t;localdir=l",
  "hg://example.org/r;module=m",
  "crate://example.org/name/1.0.0",
  "gomod://example.org/M;version=v1.0.0",
  "npm://example.org;package=@s/p;version=1.0.0",
  "ssh://me@[::1]:22/a/b",
  "file://d/a.patch;striplevel=0",
];

const TABLES = [
  "https?$://.*/.* http://m.example.org/s/ \\n git://.*/.* git://HOST/git/PATH;protocol=https",
  "http://(?P<a>[^.]+)\\.org/(.*)/ ftp://u:p@\\g<a>/\\1/BASENAME;x=TYPE\n.*://.*/.* file:///m/MIRRORNAME",
];

const PIECES = [
  ..."/;:=@%?#\\ \n\0\"'()[]{}*+|^$.-é\ud800",
  "..",
  "../",
  "://",
  "${",
  "%2e",
  "%2F",
  "%00",
  "__proto__",
];

/** One of `samples` with a few spans replaced. */
function mutated(samples) {
  const piece = fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: "binary", maxLength: 3 }));
  const edit = fc.tuple(fc.nat(), fc.nat(6), piece, fc.constantFrom(1, 1, 1, 2, 30));
  const apply = (text, [place, length, insert, times]) => {
    const at = place % (text.length + 1);
    return text.slice(0, at) + insert.repeat(times) + text.slice(at + length);
  };
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 5 }))
    .map(([text, edits]) => edits.reduce(apply, text));
}

function resolver(values) {
  const all = { DL_DIR: "/dl", SRCREV: "1".repeat(40), DATE: "20200101", ...values };
  return new SourceResolver({ getVar: (name) => all[name], getVarFlag() {} }, { exists: () => false });
}

const READERS = {
  url: [
    mutated(URLS),
    (url) => {
      for (const BB_VERSION of ["1.22.0", "2.8.0", "2.18.0"]) {
        const { kind, localpath } = resolver({ BB_VERSION }).resolve(url);
        assert(kind === "local" || (isWithin("/dl", localpath) && localpath !== "/dl"), localpath);
      }
      const written = formatUrl(parseUrl(url));
      assert.equal(formatUrl(parseUrl(written)), written);
    },
  ],
  address: [
    mutated([URLS[0], "//example.org/a", "../b?c", "ftp://example.org/a"]),
    (location) => {
      const { target, origin } = followLocation(parseAddress("http://example.org/d/e"), location);
      assert.match(target, /^\/[!-~]*$/);
      assert.equal(parseAddress(origin).origin, origin);
      assert.equal(redactCredentials(origin), origin);
    },
  ],
  "mirror table": [
    mutated(TABLES),
    (MIRRORS) => {
      assert.doesNotThrow(() => parseMirrorTable(MIRRORS));
      const each = resolver({ MIRRORS });
      for (const url of [URLS[0], URLS[1], "http://example.org/a/long/path/to/the/release-1.0.tar.gz"]) {
        each.mirrors(each.resolve(url), "MIRRORS");
      }
    },
  ],
  pickle: [
    mutated([writePickle({ md5: "ab", sha256: "cd" }).toString("latin1"), "\x80\x02}q\x00(U\x01aq\x01h\x01u."]),
    (text) => {
      const entries = readPickle(Buffer.from(text, "latin1"));
      if (entries) assert.deepEqual(readPickle(writePickle(Object.fromEntries(entries))), entries);
    },
  ],
  netrc: [
    mutated(['machine a login b password "c \\" d"\n# e\nmacdef f\ng\n\ndefault login h account i password j']),
    (text) => [...parseNetrc(text).machines.values()].forEach(({ user }) => assert.equal(typeof user, "string")),
  ],
};

for (const [name, [inputs, read]] of Object.entries(READERS)) {
  const property = fc.property(inputs, (input) => {
    const before = process.cpuUsage();
    try {
      read(input);
    } catch (error) {
      if (!(error instanceof BbfetchError)) throw error;
    }
    assert(process.cpuUsage(before).user < SLOW_MICROSECONDS, "too slow");
  });
  const { failed, counterexample, errorInstance } = fc.check(property, { numRuns, seed });
  console.log(
    `${name}: ${failed ? `${JSON.stringify(counterexample[0])}\n${errorInstance.stack}` : `${numRuns} inputs, no finding`}`,
  );
  if (failed) process.exitCode = 1;
}
