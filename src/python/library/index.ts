import type { ModuleDefinition } from "../importer.js";
import { os } from "./os.js";
import { osPath } from "./os-path.js";

const MODULES = new Map<string, ModuleDefinition>(Object.entries({ os, posixpath: { natives: osPath } }));

export function standardModule(name: string, _python2: boolean): ModuleDefinition | undefined {
  return MODULES.get(name);
}
