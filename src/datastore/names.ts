// What a variable's name says about overrides.
import { intern } from "../common/intern.js";
import { memoize } from "../common/memo.js";
import type { Dialect } from "../releases/language.js";
import type { Alternative } from "./alternatives.js";
import { NONE, type OperationKind } from "./variable.js";

export interface NameParts {
  /** The variable that is stored to: `A:arm` for `A:arm:append:linux`. */
  readonly target: string;
  readonly operation: OperationKind | undefined;
  /** The overrides after the operation. */
  readonly conditions: readonly string[];
  /** It has an operation in the underscore syntax, and the dialect refuses that. */
  readonly outdated: boolean;
  /** Each shorter name whose value `target` can replace. */
  readonly replaces: readonly (readonly [base: string, Alternative])[];
}

const COLON_OPERATION = /:(append|prepend|remove)(?::([^A-Z]*))?$/;
const UNDERSCORE_OPERATION = /_(append|prepend|remove)(?:_([^A-Z]*))?$/;
const EARLY_UNDERSCORE_OPERATION = /_(append|prepend|remove)(?:_(.*))?$/;

const LOOKS_LIKE_OPERATION = /_(?:append|prepend|remove)(?:$|[_:])/;

function canStartOverride(code: number): boolean {
  return (code >= 0x61 && code <= 0x7a) || (code >= 0x30 && code <= 0x39);
}

function replacedNames(name: string, { separator, eagerOverrides }: Dialect): NameParts["replaces"] {
  const replaced: [string, Alternative][] = [];
  for (let cut = name.lastIndexOf(separator); cut > 0; cut = name.lastIndexOf(separator, cut - 1)) {
    if (!canStartOverride(name.charCodeAt(cut + 1))) break;
    const suffix = name.slice(cut + 1);
    replaced.push([
      intern(name.slice(0, cut)),
      { name, suffix, conditions: suffix.includes(separator) ? suffix.split(separator) : [suffix] },
    ]);
    if (eagerOverrides) break;
  }
  return replaced.length > 0 ? replaced : NONE;
}

export function takeApart(name: string, dialect: Dialect): NameParts {
  const { separator, capitalsInConditions } = dialect;
  const underscore = capitalsInConditions ? EARLY_UNDERSCORE_OPERATION : UNDERSCORE_OPERATION;
  const match = (separator === ":" ? COLON_OPERATION : underscore).exec(name);
  const target = match ? intern(name.slice(0, match.index)) : name;
  return {
    target,
    operation: match?.[1] as OperationKind | undefined,
    conditions: match?.[2] ? match[2].split(separator) : NONE,
    outdated: separator === ":" && LOOKS_LIKE_OPERATION.test(name),
    replaces: replacedNames(target, dialect),
  };
}

const PARSERS = new Map<Dialect, (name: string) => NameParts>();

/** Every recipe stores to the same few thousand names, so the answers are kept. */
export function nameParser(dialect: Dialect): (name: string) => NameParts {
  if (!PARSERS.has(dialect))
    PARSERS.set(
      dialect,
      memoize(8000, (name) => takeApart(name, dialect)),
    );
  return PARSERS.get(dialect)!;
}
