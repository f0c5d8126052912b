import { Option, type Command } from "commander";
import type { Finish } from "../exit.js";
import { addSelection, collectPair, wholeNumber } from "../options.js";
import type { LintCommandOptions } from "./command.js";

export function addLint(program: Command, finish: Finish): void {
  const formats = ["text", "json", "sarif", "github"];
  addSelection(program.command("lint").description("find missing checksums and other faults of the sources"))
    .addOption(new Option("--format <format>", "how to print the findings").choices(formats).default("text"))
    .addOption(new Option("--json", "the same as --format json").implies({ format: "json" }))
    .option("--output <file>", "write the findings to this file")
    .option("--rule <name=level>", "set a rule to off, warn or error; repeatable", collectPair)
    .option("--max-warnings <n>", "fail if there are more warnings than this", wholeNumber(0))
    .option("--fix", "download what lacks a sha256, and write it; nothing else uses the network")
    .option("--dry-run", "with --fix: print the diff, and change no recipe")
    .action(async (targets: string[], options: LintCommandOptions) => {
      finish(await (await import("./command.js")).lintCommand(targets, options));
    });
}
