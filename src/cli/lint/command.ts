import { mkdirSync, writeFileSync } from "node:fs";
import { BbfetchError, messageOf } from "../../common/error.js";
import { dirname } from "../../common/path.js";
import { isError } from "../../common/problem.js";
import { orError } from "../../lint/entry.js";
import type { Finding, LintOptions } from "../../lint/finding.js";
import { checkOptions, collate, findingsOfConfiguration, type Report } from "../../lint/lint.js";
import { MetadataError } from "../../metadata/workspace.js";
import { EXIT, UsageError } from "../exit.js";
import type { SelectionOptions } from "../options.js";
import { Reporter } from "../output/reporter.js";
import { count, note, printSafe } from "../output/streams.js";
import { runJob } from "../pool.js";
import { select, type Selection } from "../targets.js";
import { FORMATS } from "./formats.js";

export interface LintCommandOptions extends SelectionOptions {
  readonly format: keyof typeof FORMATS;
  readonly output?: string;
  readonly rule?: LintOptions["rules"];
  readonly maxWarnings?: number;
  readonly fix?: boolean;
  readonly dryRun?: boolean;
}

function settingsOf({ rule, map, variants, fix, dryRun }: LintCommandOptions): LintOptions {
  if (dryRun && !fix) throw new UsageError("--dry-run has no meaning without --fix", "add --fix");
  const settings = { rules: rule, variables: map, allVariants: variants };
  const error = orError(() => checkOptions(settings));
  if (error) throw new UsageError(error.message, error.hint!);
  return settings;
}

/** A file is linted with its variants, so one that several names chose is needed once. */
function byFile(selection: Selection): Selection {
  return { ...selection, targets: [...new Map(selection.targets.map((target) => [target.file, target])).values()] };
}

function write(findings: readonly Finding[], { format, output, dryRun }: LintCommandOptions): void {
  const text = FORMATS[format](findings);
  if (output === undefined) {
    // In a dry run, standard output is the diff's.
    if (text !== "") (dryRun ? note : printSafe)(text);
    return;
  }
  try {
    mkdirSync(dirname(output), { recursive: true });
    writeFileSync(output, text && `${text}\n`);
  } catch (cause) {
    const hint = "give --output a file that you may write";
    throw new BbfetchError("unwritable-file", `the findings were not written: ${messageOf(cause)}`, { hint, cause });
  }
}

async function lintRecipes(words: readonly string[], options: LintCommandOptions): Promise<number> {
  const settings = settingsOf(options);
  const reporter = new Reporter();
  const selection = byFile(await select(words, options, reporter));
  const inspectAll = async (): Promise<Report[]> => {
    const reports: Report[] = [];
    for await (const report of runJob("lint", settings, selection, { threads: options.jobs, reporter }))
      reports.push(report);
    return reports;
  };

  let reports = await inspectAll();
  if (options.fix) {
    const outcome = await (
      await import("./fix.js")
    ).fix(selection.workspace, reports, { ...options, ...settings }, reporter);
    if (outcome === "interrupted") return EXIT.interrupted;
    if (outcome === "changed") reports = await inspectAll();
  }
  const findings = collate(reports, settings);
  write(findings, options);

  const errors = findings.filter(isError).length;
  const warnings = findings.length - errors;
  const tooMany = warnings > (options.maxWarnings ?? Infinity);
  const limit = tooMany ? `; --max-warnings allows ${options.maxWarnings}` : "";
  note(`${count(errors, "error")} and ${count(warnings, "warning")} in ${count(reports.length, "recipe")}${limit}`);
  return errors > 0 || tooMany || reporter.errors > 0 ? EXIT.failure : EXIT.success;
}

export async function lintCommand(words: readonly string[], options: LintCommandOptions): Promise<number> {
  try {
    return await lintRecipes(words, options);
  } catch (error) {
    if (!(error instanceof MetadataError)) throw error;
    // Whatever reads the findings must not be left with none, or with an earlier run's.
    write(findingsOfConfiguration(error.problems, process.cwd()), options);
    note("no recipe was linted, as the configuration has errors");
    return EXIT.failure;
  }
}
