// Chooses the recipe that a name means, as BitBake would.
import { BbfetchError } from "../common/error.js";
import { nearest } from "../common/suggest.js";
import { words } from "../common/words.js";
import { foldOverrides } from "../datastore/eager.js";
import { expandKeys } from "../datastore/keys.js";
import type { Store } from "../datastore/store.js";
import { evaluationOf } from "./evaluation.js";
import { priorityOf } from "./layers/collections.js";
import type { Configuration } from "./layers/configuration.js";
import type { Variant } from "./variants.js";
import { compareVersions, recipeNameParts, type Version } from "./versions.js";

interface Candidate extends Version {
  readonly variant: Variant;
  readonly priority: number;
  readonly preference: number;
}

/** A recipe that is broken must not stop the search for another. */
function read(store: Store, name: string): string {
  try {
    return store.text(name) ?? "";
  } catch (error) {
    if (error instanceof BbfetchError) return "";
    throw error;
  }
}

function candidateOf(variant: Variant, { collections }: Configuration): Candidate {
  const { store, file } = variant;
  return {
    variant,
    epoch: read(store, "PE"),
    version: read(store, "PV"),
    revision: read(store, "PR"),
    priority: priorityOf(collections, file),
    preference: Number(read(store, "DEFAULT_PREFERENCE")) || 0,
  };
}

/** `wanted` is `[epoch:]version`, where a final `%` stands for anything. */
function fits({ epoch, version }: Version, wanted: string): boolean {
  const [, wantedEpoch, wantedVersion = ""] = /^(?:(\d+):)?(.*)$/s.exec(wanted)!;
  if (wantedEpoch !== undefined && wantedEpoch !== epoch) return false;
  return wantedVersion.endsWith("%") ? version.startsWith(wantedVersion.slice(0, -1)) : version === wantedVersion;
}

function chooseVersion(settings: Store, name: string, candidates: Candidate[]): Variant {
  const setting = (kind: string): string | undefined =>
    [`:pn-${name}`, `_${name}`, ""].map((suffix) => settings.text(`${kind}_VERSION${suffix}`)).find(Boolean);
  const required = setting("REQUIRED");
  const wanted = required ?? setting("PREFERRED");
  candidates.sort((a, b) => b.priority - a.priority || a.preference - b.preference);
  const preferred = wanted === undefined ? undefined : candidates.find((candidate) => fits(candidate, wanted));
  if (preferred) return preferred.variant;
  const hint = `the layers have ${candidates.map(({ version }) => version).join(", ")}`;
  const missing = new BbfetchError("missing-version", `there is no version ${wanted} of ${name}`, { hint });
  if (required !== undefined) throw missing;
  const [best] = candidates.sort(
    (a, b) => b.priority - a.priority || b.preference - a.preference || compareVersions(b, a),
  );
  if (wanted !== undefined) evaluationOf(best!.variant.store).report(missing, "warning");
  return best!.variant;
}

/** The files that could provide a name, likeliest first, so that most searches evaluate one or two. */
function* shortlists(name: string, files: readonly string[], store: Store): Generator<string[]> {
  const stemOf = (file: string): string => recipeNameParts(file)[0]!;
  const related = new Set(files.filter((file) => `-${name}-`.includes(`-${stemOf(file)}-`)));
  yield [...related];
  const { context } = evaluationOf(store);
  const mentions = (file: string): boolean => {
    const text = new TextDecoder().decode(context.files.readFile(file));
    return /^PN\b/m.test(text) || (text.includes("PROVIDES") && text.includes(name));
  };
  yield files.filter((file) => !related.has(file) && mentions(file));
}

function notFound(name: string, files: readonly string[], skipped: Variant | undefined): BbfetchError {
  if (skipped) {
    return new BbfetchError("recipe-skipped", `${name} is skipped: ${skipped.skipped}`, {
      position: { file: skipped.file, line: 1, column: 1 },
      hint: "set what the reason names, in local.conf or with -D",
    });
  }
  const near = nearest(name, new Set(files.map((file) => recipeNameParts(file)[0]!)));
  const otherwise =
    files.length > 0 ? "check the name, or add its layer with --layer" : "give a path, or --build-dir or --layer";
  return new BbfetchError("unknown-recipe", `there is no recipe or file named ${name}`, {
    hint: near ? `did you mean ${near}?` : otherwise,
  });
}

/** `evaluate` gives the variants of a file that could be called `name`. */
export function findProvider(
  name: string,
  configuration: Configuration,
  files: readonly string[],
  evaluate: (file: string, name: string) => Variant[],
): Variant {
  const settings = configuration.store.copy();
  expandKeys(settings);
  foldOverrides(settings);
  const wanted = settings.text(`PREFERRED_PROVIDER_${name}`) || name;
  const seen: Variant[] = [];
  const nameOf = ({ store, file }: Variant): string => read(store, "PN") || recipeNameParts(file)[0]!;
  const choose = (recipe: string): Variant | undefined => {
    const usable = seen.filter((variant) => variant.skipped === undefined && nameOf(variant) === recipe);
    const candidates = usable.map((variant) => candidateOf(variant, configuration));
    return candidates.length > 0 ? chooseVersion(settings, recipe, candidates) : undefined;
  };
  for (const shortlist of shortlists(wanted, files, settings)) {
    seen.push(...shortlist.flatMap((file) => evaluate(file, wanted)));
    const chosen = choose(wanted);
    if (chosen) return chosen;
  }
  const provides = (variant: Variant): boolean => words(read(variant.store, "PROVIDES")).includes(wanted);
  const [provider] = seen
    .filter((variant) => variant.skipped === undefined && provides(variant))
    .map(nameOf)
    .sort();
  if (provider !== undefined) return choose(provider)!;
  throw notFound(
    wanted,
    files,
    seen.find((variant) => nameOf(variant) === wanted),
  );
}
