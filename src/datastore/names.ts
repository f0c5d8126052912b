// What a variable's name says about overrides.
import type { Dialect } from "../releases/language.js";
import { NONE, type Alternative, type OperationKind } from "./variable.js";

export interface NameParts {
  /** The variable that is stored to: `A:arm` for `A:arm:append:linux`. */
  readonly target: string;
  readonly operation: OperationKind | undefined;
  /** The overrides after the operation. */
  readonly conditions: readonly string[];
  /** Each shorter name whose value `target` can replace. */
  readonly replaces: readonly (readonly [base: string, Alternative])[];
}

const COLON_OPERATION = /:(append|prepend|remove)(?::([^A-Z]*))?$/;
const UNDERSCORE_OPERATION = /_(append|prepend|remove)(?:_([^A-Z]*))?$/;
const EARLY_UNDERSCORE_OPERATION = /_(append|prepend|remove)(?:_(.*))?$/;

export function hasUnderscoreOperation(name: string): boolean {
  return /_(?:append|prepend|remove)(?:$|[_:])/.test(name);
}

function canStartOverride(code: number): boolean {
  return (code >= 0x61 && code <= 0x7a) || (code >= 0x30 && code <= 0x39);
}

function replacedNames(name: string, { separator, eagerOverrides }: Dialect): NameParts["replaces"] {
  const replaced: [string, Alternative][] = [];
  for (let cut = name.lastIndexOf(separator); cut > 0; cut = name.lastIndexOf(separator, cut - 1)) {
    if (!canStartOverride(name.charCodeAt(cut + 1))) break;
    const suffix = name.slice(cut + 1);
    replaced.push([name.slice(0, cut), { name, suffix, conditions: suffix.split(separator) }]);
    if (eagerOverrides) break;
  }
  return replaced;
}

export function parseName(name: string, dialect: Dialect): NameParts {
  const { separator, capitalsInConditions } = dialect;
  if (!name.includes(separator)) return { target: name, operation: undefined, conditions: NONE, replaces: NONE };
  const underscore = capitalsInConditions ? EARLY_UNDERSCORE_OPERATION : UNDERSCORE_OPERATION;
  const match = (separator === ":" ? COLON_OPERATION : underscore).exec(name);
  const target = match ? name.slice(0, match.index) : name;
  return {
    target,
    operation: match?.[1] as OperationKind | undefined,
    conditions: match?.[2] ? match[2].split(separator) : NONE,
    replaces: replacedNames(target, dialect),
  };
}
