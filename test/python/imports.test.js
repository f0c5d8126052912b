import { expect } from "chai";
import { scratch } from "../support/scratch.js";
import { errorOf, haltOf, run, sandbox } from "./support.js";

const EXTEND = "from pkgutil import extend_path\n__path__ = extend_path(__path__, __name__)\n";

describe("Python imports", () => {
  it("loads packages, relative imports and cycles, each module once", () => {
    const root = scratch({
      "p/__init__.py": "from .a import *\n",
      "p/a.py": "print('a')\nfrom . import b\none = 1\n_private = 0\n",
      "p/b.py": "import p.a\ndef two():\n    return p.a.one + 1\n",
    });
    const program = "import p.a, p.b as b\nfrom p import one\nprint(one, b.two(), hasattr(p, '_private'))";
    expect(run(program, sandbox({ root }))).to.deep.equal(["a", "1 2 False"]);
  });

  for (const [kind, init] of [
    ["an extended package", { "first/p/__init__.py": EXTEND }],
    ["a namespace package", {}],
  ]) {
    it(`finds the parts of ${kind} in directories that are added later`, () => {
      const root = scratch({ ...init, "first/p/a.py": "x = 1", "second/p/b.py": "x = 2" });
      const program =
        "import sys\nsys.path.append('first')\nimport p.a\nsys.path.append('second')\nimport p.b\nprint(p.a.x, p.b.x)";
      expect(run(program, sandbox({ root }))).to.deep.equal(["1 2"]);
    });
  }

  it("loads a lazy submodule when it is first read", () => {
    const python = sandbox({ root: scratch({ "p/a.py": "print('loaded')\nx = 1" }) });
    python.importLazily("p.a");
    expect(run("import p.a\nprint('before')\nprint(p.a.x)", python)).to.deep.equal(["before", "loaded", "1"]);
  });

  it("raises ImportError for what is nowhere, and imports any standard module", () => {
    const root = scratch({ "m.py": "" });
    expect(errorOf(() => run("import absent", sandbox({ root }))).typeName).to.equal("ModuleNotFoundError");
    expect(errorOf(() => run("from m import absent", sandbox({ root }))).typeName).to.equal("ImportError");
    expect(
      run("import xml.etree.ElementTree, os.path\nfrom tempfile import mkdtemp\nprint(os.path.sep)"),
    ).to.deep.equal(["/"]);
  });

  it("spoils only the names that a halted statement could have bound or changed", () => {
    const text = `import subprocess
table, other, shared = {}, [1], []
def fill():
    shared.append(subprocess.call("true"))
head = subprocess.call("true")
table["k"] = head
fill()
def fine():
    return other
`;
    const root = scratch({ "m.py": text });
    const python = sandbox({ root });
    expect(run("import m\nprint(m.fine())", python)).to.deep.equal(["[1]"]);
    for (const [name, line] of [
      ["head", 5],
      ["table", 5],
      ["shared", 4],
    ]) {
      expect(haltOf(() => run(`import m\nm.${name}`, python)).location).to.deep.equal({ file: `${root}/m.py`, line });
    }
  });

  it("parses a function when it is first called, and keeps its lines", () => {
    const text = `def broken():
    return 1 +
class C:
    def method(self, text="""
def not_a_function():
"""):
# at the margin
        return {
}[text]
`;
    const root = scratch({ "m.py": text });
    const python = sandbox({ root });
    expect(errorOf(() => run("import m\nm.C().method()", python)).traceback).to.deep.equal([
      { file: "main.py", line: 2 },
      { file: `${root}/m.py`, line: 8 },
    ]);
    const error = errorOf(() => run("import m\nm.broken()", python));
    expect([error.typeName, error.location.line]).to.deep.equal(["SyntaxError", 2]);
  });
});
