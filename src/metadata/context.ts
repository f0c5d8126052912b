import { entryOf } from "../common/memo.js";
import { dirname, isWithin, resolve } from "../common/path.js";
import type { Store } from "../datastore/store.js";
import type { Dialect } from "../releases/language.js";
import type { CachedFiles } from "./files/cached.js";
import type { Documents } from "./files/documents.js";
import type { Host } from "./host.js";
import { PythonRuntime } from "./python/runtime.js";

/** Lets the caller's own settings take their place among the configuration files. */
export interface IncludeHook {
  readonly skip?: boolean;
  /** Runs whether or not the file exists. */
  readonly after?: (store: Store) => void;
}

/** Python's steps, for several runs together. */
export interface Budget {
  /** Undefined until some are spent. */
  stepsLeft: number | undefined;
}

/** What one configuration and all the recipes evaluated against it share. */
export class Context {
  /** Whether there is a core layer, so that a missing class is a fault of the recipe. */
  hasCore = false;
  /** Set while a recipe is being read and finalised. */
  budget: Budget | undefined = undefined;
  /** By the name that a file is included under. */
  readonly includeHooks = new Map<string, IncludeHook>();
  private readonly readable: string[] = [];
  private readonly verdicts = new Map<string, boolean>();
  private runtime: PythonRuntime | undefined = undefined;

  constructor(
    readonly host: Host,
    readonly files: CachedFiles,
    readonly documents: Documents,
    readonly dialect: Dialect,
    /** `TOPDIR`, which is also the directory that BitBake would run in. */
    readonly topDirectory: string,
    /** The environment variables that BitBake would let through. */
    readonly environment: ReadonlyMap<string, string>,
  ) {}

  /** Started on first use, as many lone recipes need none. */
  get python(): PythonRuntime {
    return (this.runtime ??= new PythonRuntime(this));
  }

  allowReading(directory: string): void {
    this.readable.push(this.files.realPath(directory));
    this.verdicts.clear();
  }

  /** Whether any Python may read there. */
  isInLayers(realPath: string): boolean {
    return entryOf(this.verdicts, realPath, () => this.readable.some((directory) => isWithin(directory, realPath)));
  }

  /** A recipe's Python may also read beside the recipe, which need not be in any layer. */
  isBeside(recipe: string | undefined, realPath: string): boolean {
    return recipe !== undefined && isWithin(this.files.realPath(dirname(recipe)), realPath);
  }

  absolute(path: string): string {
    return resolve(this.topDirectory, path);
  }

  /** The first file of that name in any of the directories, which colons separate. */
  search(directories: string, name: string): string | undefined {
    return this.files.search(this.topDirectory, directories, name);
  }
}
