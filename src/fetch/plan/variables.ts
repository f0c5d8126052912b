import { BbfetchError } from "../../common/error.js";
import type { SourcePosition } from "../../common/position.js";

/** All that the fetcher sees of a recipe. Values come expanded; a getter may throw if a value cannot be known. */
export interface VariableSource {
  getVar(name: string): string | undefined;
  getVarFlag(name: string, flag: string): string | undefined;
  /** Where a word of a variable's value was written. */
  locate?(name: string, word: string): SourcePosition | undefined;
}

/** From the usual name of a variable to the name that is read in its place. */
export type VariableNames = Readonly<Record<string, string | undefined>>;

/** Reads BitBake's spellings of yes and no. `what` names the value in the error for any other text. */
export function parseBoolean(text: string | undefined, what: string, fallback = false): boolean {
  if (!text) return fallback;
  if (/^(?:1|y|yes|true)$/i.test(text)) return true;
  if (/^(?:0|n|no|false)$/i.test(text)) return false;
  throw new BbfetchError("invalid-value", `${what} is "${text}", which is neither yes nor no`, { hint: "use 1 or 0" });
}

/** Returns `text`, unless it still refers to a variable that nobody set. */
export function requireExpanded(text: string, what: string): string {
  const start = text.indexOf("${");
  if (start < 0) return text;
  const name = /\$\{([^\s${}@]+)\}/.exec(text)?.[1];
  const cause = name ? `${name} is not set` : `${text.slice(start, start + 60)} could not be expanded`;
  throw new BbfetchError("unset-variable", `${what} cannot be resolved: ${cause}`, {
    hint: `set it with -D ${name ?? "NAME"}=VALUE, or give the layer that sets it with --layer`,
  });
}

/** The fetcher's only way to a recipe's variables. Each is asked for by its usual name. */
export class Variables {
  readonly #source: VariableSource;
  readonly #names: ReadonlyMap<string, string | undefined>;

  constructor(source: VariableSource, names: VariableNames = {}) {
    this.#source = source;
    this.#names = new Map(Object.entries(names));
  }

  /** The name that is really read. Renaming a family (`SRCREV`) renames its members (`SRCREV` and `_doc`) too. */
  nameOf(name: string, suffix = ""): string {
    return this.#names.get(name + suffix) ?? (this.#names.get(name) ?? name) + suffix;
  }

  get(name: string, suffix = ""): string | undefined {
    return this.#source.getVar(this.nameOf(name, suffix));
  }

  /** For a value that is acted on, such as a directory: undefined if empty, and an error if not fully expanded. */
  resolved(name: string, suffix = ""): string | undefined {
    const value = this.get(name, suffix);
    return value ? requireExpanded(value, this.nameOf(name, suffix)) : undefined;
  }

  boolean(name: string): boolean {
    return parseBoolean(this.get(name)?.trim(), this.nameOf(name));
  }

  flag(name: string, flag: string): string | undefined {
    return this.#source.getVarFlag(this.nameOf(name), flag);
  }

  locate(name: string, word: string): SourcePosition | undefined {
    return this.#source.locate?.(this.nameOf(name), word);
  }
}
