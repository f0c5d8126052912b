import { expect } from "chai";
import { scratch } from "../support/scratch.js";
import { run, sandbox } from "./support.js";

/** Each program with what Python 2.7 prints for it. */
const CASES = [
  ["print 'a', 1\nif 1: print\nprint '%s' % (\n  'b') # note", "a 1", "", "b"],
  ["try:\n  raise KeyError, 'k'\nexcept (KeyError, OSError), e:\n  print e.args\nprint e", "('k',)", "'k'"],
  [
    "print 0755, 10L, 0, 1.05, 1e-05, 1 <> 2, `1`, ur'\\d', '0755 <> print x'",
    "493 10 0 1.05 1e-05 True 1 \\d 0755 <> print x",
  ],
  ["print 7 / 2, -7 / 2, 7.0 / 2, oct(8), None < 0, cmp(1, 2)", "3 -4 3.5 010 True -1"],
  [
    "t = {'a': 1}\nprint t.has_key('a'), t.keys() + t.values(), list(t.iteritems()), iter(t).next()",
    "True ['a', 1] [('a', 1)] a",
  ],
  [
    "print map(str, range(2)), filter(None, (0, 1)), zip('a', xrange(2)), reduce(max, [1, 2])",
    "['0', '1'] (1,) [('a', 0)] 2",
  ],
  [
    "print isinstance('', basestring), unicode(1), 'a'.encode('utf-8') + 'b', sorted([1, 2], lambda a, b: b - a)",
    "True 1 ab [2, 1]",
  ],
  ["import string\nprint string.join(string.split('a b'), '-'), string.replace('aa', 'a', 'b')", "a-b bb"],
  ["import urlparse, urllib\nprint urlparse.urlparse('http://example.org/a')[2], urllib.quote('a b~')", "/a a%20b%7E"],
  [
    "import hashlib, re\nprint hashlib.md5('a').hexdigest()[:6], re.sub('x*', '-', 'axb'), re.escape('a_/')",
    "0cc175 -a-b- a\\_\\/",
  ],
  ["def f():\n\t[x for x in 'ab']\n        return x\nprint f()", "b"],
  ["class M(type):\n  def __init__(c, *a): c.x = 1\nclass A(object):\n  __metaclass__ = M\nprint A.x", "1"],
  ["space = {}\nexec 'a = 1' in space\nprint space['a']", "1"],
  ["from __future__ import division, print_function\nprint(1 / 2, 'a')", "0.5 a"],
];

describe("Python 2", () => {
  for (const [program, ...expected] of CASES) {
    it(program.replaceAll("\n", "; ").slice(0, 70), () =>
      expect(run(program, sandbox({ python2: true }))).to.deep.equal(expected),
    );
  }

  it("imports a module beside the importer first", () => {
    const root = scratch({
      "p/__init__.py": "",
      "p/a.py": "import types\nx = types.mine\n",
      "p/types.py": "mine = 0644\n",
    });
    expect(run("import p.a\nprint p.a.x", sandbox({ root, python2: true }))).to.deep.equal(["420"]);
  });
});
