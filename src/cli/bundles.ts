// Loads the command's bundles with the byte code that the build stored beside them. Compiling them anew would take
// longer than reading most recipes does. V8 ignores byte code of another version, and then compiles as usual.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";

type Wrapper = (module: { exports: unknown }, exports: unknown, require: unknown, moduleUrl: string) => void;

function byteCodeOf(file: URL): Buffer | undefined {
  try {
    return readFileSync(new URL(`${file.href}.cache`));
  } catch {
    return undefined;
  }
}

export class Bundles {
  /** By file name. The build takes the byte code from these. */
  readonly scripts = new Map<string, Script>();
  private readonly modules = new Map<string, { exports: unknown }>();
  private readonly requireOthers: (name: string) => unknown;

  /** `launcher` is the URL of the command's own file, beside which the bundles lie. */
  constructor(private readonly launcher: string) {
    this.requireOthers = createRequire(launcher);
  }

  load(name: string): unknown {
    let module = this.modules.get(name);
    if (module) return module.exports;
    const file = new URL(name, this.launcher);
    const script = new Script(readFileSync(file, "latin1"), { filename: file.href, cachedData: byteCodeOf(file) });
    this.scripts.set(name, script);
    this.modules.set(name, (module = { exports: {} }));
    const require = (id: string): unknown => (id.endsWith(".bundle.js") ? this.load(id) : this.requireOthers(id));
    (script.runInThisContext() as Wrapper)(module, module.exports, require, this.launcher);
    return module.exports;
  }
}
