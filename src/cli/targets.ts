// From the words on the command line to a workspace and the recipes meant.
import { diskFiles } from "../api/disk.js";
import { openWorkspace, withLayersAround } from "../api/open.js";
import { BbfetchError } from "../common/error.js";
import { isWithin, resolve } from "../common/path.js";
import { toProblem } from "../common/problem.js";
import { glob, hasWildcard, walk } from "../metadata/files/glob.js";
import type { Recipe } from "../metadata/recipe.js";
import type { EvaluateOptions, Workspace, WorkspaceOptions } from "../metadata/workspace.js";
import { UsageError } from "./exit.js";
import { workspaceOptions, type CommonOptions, type SelectionOptions } from "./options.js";
import type { Reporter } from "./output/reporter.js";
import { note } from "./output/streams.js";

/** One recipe file, as plain data for another thread. */
export interface Target {
  readonly file: string;
  /** The one variant that a name chose, or `*` for all. Empty for the recipe itself. */
  readonly variant: string;
}

export interface Selection {
  readonly workspace: Workspace;
  /** With which another thread opens the same workspace. */
  readonly options: WorkspaceOptions;
  readonly targets: readonly Target[];
}

const isRecipe = (name: string): boolean => name.endsWith(".bb");

/** The recipe files that a word names, or undefined if it is no path. */
function filesOf(word: string): string[] | undefined {
  const path = resolve(process.cwd(), word);
  const kind = diskFiles.kind(path);
  const matches = kind ? [path] : hasWildcard(word) ? glob(diskFiles, path, true) : [];
  const files = matches.flatMap((match) =>
    diskFiles.kind(match) === "directory" ? walk(diskFiles, match, isRecipe) : [match],
  );
  if (files.some(isRecipe)) return files.filter(isRecipe);
  // A directory that merely shares a recipe's name does not hide the recipe.
  if (/^(?:virtual\/)?[\w+-][\w.+-]*$/.test(word) && !/\.(?:bb|bbappend|bbclass|inc|conf)$/.test(word))
    return undefined;
  if (kind === "file")
    throw new UsageError(`${word} is not a recipe`, "give a .bb file; its appends and includes are read with it");
  throw new UsageError(
    `there is no recipe at ${word}`,
    "give a .bb file, a directory that holds some, or a recipe's name",
  );
}

/** Within a layer, a directory means the recipes that BitBake would see there: not masked, and of layers that are given. */
function visibleIn(workspace: Workspace, word: string, files: readonly string[]): readonly string[] {
  const directory = resolve(process.cwd(), word);
  if (diskFiles.kind(directory) !== "directory") return files;
  const known = workspace.recipeFiles().filter((file) => isWithin(directory, file));
  const isLayer = diskFiles.kind(`${directory}/conf/layer.conf`) !== undefined;
  return isLayer && known.length > 0 ? known.toSorted() : files;
}

async function open(options: WorkspaceOptions, reporter: Reporter): Promise<Workspace> {
  const workspace = await openWorkspace(options);
  const machine = workspace.assumedMachine;
  if (machine) note(`note: assuming MACHINE = "${machine}"; choose another with -D MACHINE=NAME`);
  reporter.report(workspace.problems);
  return workspace;
}

function find(workspace: Workspace, name: string, reporter: Reporter): Recipe[] {
  try {
    return [workspace.find(name)];
  } catch (error) {
    if (!(error instanceof BbfetchError)) throw error;
    reporter.report([toProblem(error)]);
    return [];
  }
}

/** A name that nothing provides is reported, and the other targets still go ahead. */
export async function select(
  words: readonly string[],
  given: SelectionOptions,
  reporter: Reporter,
): Promise<Selection> {
  if (words.length === 0 && !given.all)
    throw new UsageError("no recipe is given", "give a .bb file, a directory or a name, or --all");
  const named = words.map((word) => ({ word, files: filesOf(word) }));
  const options = withLayersAround(
    named.flatMap(({ files }) => files ?? []),
    workspaceOptions(given),
  );
  const workspace = await open(options, reporter);
  if (given.all && workspace.recipeFiles().length === 0) {
    throw new UsageError("--all finds no recipes", "give a build directory with --build-dir, or layers with --layer");
  }
  const variant = given.variants ? "*" : "";
  const whole = (files: readonly string[]): Target[] => files.map((file) => ({ file, variant }));
  const targets = named.flatMap(({ word, files }) =>
    files
      ? whole(visibleIn(workspace, word, files))
      : find(workspace, word, reporter).map((recipe) => ({ file: recipe.file, variant: variant || recipe.variant })),
  );
  const all = [...targets, ...(given.all ? whole(workspace.recipeFiles()) : [])];
  return {
    workspace,
    options,
    targets: [...new Map(all.map((target) => [`${target.variant}:${target.file}`, target])).values()],
  };
}

export function recipesOf(workspace: Workspace, { file, variant }: Target, options?: EvaluateOptions): Recipe[] {
  if (variant === "") return [workspace.evaluate(file, options)];
  return workspace.evaluateVariants(file, options).filter((recipe) => variant === "*" || recipe.variant === variant);
}

/** For the commands that read one datastore: a recipe's, or without a target, the configuration's. */
export async function selectOne(word: string | undefined, given: CommonOptions, reporter: Reporter): Promise<Recipe> {
  const files = word === undefined ? undefined : filesOf(word);
  if (files && files.length > 1)
    throw new UsageError(`${word} holds ${files.length} recipes`, `give one, such as ${files[0]}`);
  const workspace = await open(withLayersAround(files ?? [], workspaceOptions(given)), reporter);
  if (word === undefined)
    return { file: "", variant: "", d: workspace.configuration(), skipped: undefined, problems: [] };
  const recipe = files ? workspace.evaluate(files[0]!) : workspace.find(word);
  if (recipe.skipped !== undefined)
    note(`note: this recipe is skipped, so its values may be incomplete: ${recipe.skipped}`);
  return recipe;
}
