// The commands that act on sources: run, fetch, check, verify and clean.
import { setMaxListeners } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { BbfetchError } from "../../common/error.js";
import { isError, toProblem, type Problem } from "../../common/problem.js";
import { words } from "../../common/words.js";
import {
  Fetch,
  FetchError,
  FetchSession,
  type FetchOptions,
  type Shard,
  type SourceResult,
} from "../../fetch/index.js";
import { requireExpanded } from "../../fetch/plan/variables.js";
import { attempt, type Recipe } from "../../metadata/recipe.js";
import { EXIT, UsageError } from "../exit.js";
import type { SelectionOptions } from "../options.js";
import { createDisplay, type Display } from "../output/display.js";
import { Reporter } from "../output/reporter.js";
import { printSafe, safeJson, shortPath } from "../output/streams.js";
import { Tally } from "../output/tally.js";
import { recipesOf, select, type Selection } from "../targets.js";
import { DownloadNames } from "./download-names.js";

export type Verb = "run" | "fetch" | "check" | "verify" | "clean";

export interface TransferOptions extends SelectionOptions {
  readonly dest?: string;
  readonly shard?: Shard;
  readonly json?: boolean;
}

/** Enough to keep every connection busy, and few enough that their datastores stay small. */
const MAX_OPEN_RECIPES = 128;

/** With more recipes than this, the skipped ones are only counted. */
const FEW_RECIPES = 5;

interface Destination {
  readonly directory: string;
  /** Where else a source may ask to be put. */
  readonly within?: string | undefined;
}

/** A URL that cannot be resolved has none, and is reported when it is fetched. */
function localpathsOf(fetcher: Fetch, urls: readonly string[]): string[] {
  return urls.flatMap((url) => {
    try {
      return fetcher.localpath(url);
    } catch {
      return [];
    }
  });
}

async function resultsOf(operation: Promise<SourceResult[]>): Promise<readonly SourceResult[]> {
  try {
    return await operation;
  } catch (error) {
    if (error instanceof FetchError) return error.results;
    throw error;
  }
}

class Transfer {
  readonly tally: Tally;
  readonly names = new DownloadNames();

  constructor(
    private readonly verb: Verb,
    private readonly options: TransferOptions,
    private readonly fetchOptions: FetchOptions,
    private readonly display: Display,
    private readonly reporter: Reporter,
  ) {
    this.tally = new Tally(verb);
  }

  /** Recipes are read one by one while those before them are downloading. */
  async all({ workspace, targets }: Selection): Promise<void> {
    const open = new Set<Promise<void>>();
    try {
      for (const target of targets) {
        this.fetchOptions.signal?.throwIfAborted();
        for (const recipe of this.reporting(() => [...recipesOf(workspace, target)]) ?? []) {
          if (targets.length <= FEW_RECIPES) this.tellIfSkipped(recipe);
          const done: Promise<void> = this.one(recipe).then(() => void open.delete(done));
          done.catch(() => {});
          open.add(done);
        }
        while (open.size >= MAX_OPEN_RECIPES) await Promise.race(open);
        await nextTurn();
      }
    } finally {
      await Promise.allSettled(open);
    }
    await Promise.all(open);
  }

  private reporting<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof BbfetchError)) throw error;
      this.reporter.report([toProblem(error)]);
      return undefined;
    }
  }

  private tellIfSkipped({ file, variant, skipped }: Recipe): void {
    if (skipped !== undefined)
      this.display.line(`skipped   ${shortPath(file)}${variant && ` (${variant})`}: ${skipped}`);
  }

  private read(recipe: Recipe, name: string, problems: Problem[]): string | undefined {
    const mapped = this.options.map?.[name] ?? name;
    return attempt(recipe, problems, mapped, () => recipe.d.getVar(mapped));
  }

  private async one(recipe: Recipe): Promise<void> {
    const { file, variant, skipped } = recipe;
    const found: Problem[] = [];
    const urls = skipped === undefined ? words(this.read(recipe, "SRC_URI", found)) : [];
    const destination = this.verb === "run" && urls.length > 0 ? this.destination(recipe, found) : undefined;
    const problems = [...recipe.problems, ...found];
    this.reporter.report(problems);
    const isSound = !problems.some(isError);
    const sources = isSound ? await this.act(recipe, urls, destination) : [];
    this.tally.add(sources, { isSound, isSkipped: skipped !== undefined });
    problems.push(...this.names.note(file, sources));
    if (!this.options.json) return;
    const pn = this.read(recipe, "PN", []) ?? null;
    printSafe(safeJson({ file, variant, pn, skipped: skipped ?? null, problems, sources }));
  }

  private destination(recipe: Recipe, problems: Problem[]): Destination | undefined {
    if (this.options.dest !== undefined) return { directory: this.options.dest };
    const unpackDir = this.read(recipe, "UNPACKDIR", problems);
    const workDir = this.read(recipe, "WORKDIR", unpackDir ? [] : problems);
    return attempt(recipe, problems, "", () => ({
      directory: requireExpanded(unpackDir || workDir || "${WORKDIR}", "the directory to unpack into"),
      within: workDir?.includes("${") ? undefined : workDir,
    }));
  }

  private act({ d }: Recipe, urls: string[], destination: Destination | undefined): Promise<readonly SourceResult[]> {
    const { verb } = this;
    const fetcher = new Fetch(urls, d, this.fetchOptions);
    if (destination) return this.names.inTurn(localpathsOf(fetcher, urls), () => this.run(fetcher, destination));
    return resultsOf(verb === "run" || verb === "fetch" ? fetcher.download() : fetcher[verb]());
  }

  private async run(fetcher: Fetch, { directory, within }: Destination): Promise<readonly SourceResult[]> {
    const results = await resultsOf(fetcher.download());
    if (results.some(({ status }) => status === "failed")) return results;
    const unpacked = await resultsOf(fetcher.unpack(directory, { within }));
    if (unpacked.every(({ status }) => status !== "failed")) this.display.line(`unpacked  ${shortPath(directory)}`);
    return results.map((result, index) => (unpacked[index]?.status === "failed" ? unpacked[index] : result));
  }
}

/** The first signal lets transfers and clients end cleanly; the second ends the process. */
export function cancelOnSignals(): AbortSignal {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => controller.abort());
  return controller.signal;
}

export async function transfer(verb: Verb, targets: readonly string[], options: TransferOptions): Promise<number> {
  const display = createDisplay();
  const { reporter } = display;
  const selection = await select(targets, options, reporter);
  if (options.dest !== undefined && (selection.targets.length > 1 || options.variants)) {
    throw new UsageError(
      "--dest takes the sources of one recipe",
      "give one recipe, or let each unpack into its own WORKDIR",
    );
  }
  const signal = cancelOnSignals();
  const session = new FetchSession({ connectionsPerHost: options.jobs, clients: options.jobs });
  const fetchOptions: FetchOptions = {
    session,
    signal,
    shard: options.shard,
    variables: options.map,
    onEvent: (event) => display.show(event),
  };
  const work = new Transfer(verb, options, fetchOptions, display, reporter);
  try {
    await work.all(selection);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    display.close();
    await session.close();
  }
  reporter.report(work.names.clashes);
  display.line(signal.aborted ? `interrupted after ${work.tally.summary()}` : work.tally.summary());
  if (signal.aborted) return EXIT.interrupted;
  return reporter.errors > 0 || work.tally.failed > 0 ? EXIT.failure : EXIT.success;
}
