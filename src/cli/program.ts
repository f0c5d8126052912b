// The commands and their options. Each command's code is loaded only when it runs.
import { Command, InvalidArgumentError, Option } from "commander";
import { VERSION } from "../common/version.js";
import type { Shard } from "../fetch/index.js";
import type { EnvOptions } from "./commands/env.js";
import type { GetVarOptions } from "./commands/getvar.js";
import type { ListOptions } from "./commands/list.js";
import type { TransferOptions, Verb } from "./commands/transfer.js";
import { EXIT, type Finish } from "./exit.js";
import { addLint } from "./lint/definition.js";
import { addCommonOptions, addSelection } from "./options.js";
import { note } from "./output/streams.js";

const EXAMPLES = `
Examples:
  bbfetch run hello_1.0.bb                           download, verify and unpack one recipe
  bbfetch list openembedded-core/meta/recipes-core/zlib
  bbfetch getvar SRC_URI zlib --build-dir build --history
  bbfetch fetch --all --build-dir build              fill DL_DIR
  bbfetch lint meta-mine --layer openembedded-core/meta

Exit status: 0 for success; 1 for a failed source, a problem or an error-level finding; 2 for a wrong call.
Run "bbfetch COMMAND --help" for a command's options.`;

const TRANSFERS: Record<Verb, string> = {
  run: "download and verify the sources, then unpack them into UNPACKDIR, or else WORKDIR",
  fetch: "download and verify the sources into DL_DIR",
  check: "ask upstream and each mirror whether it still has each source; downloads nothing",
  verify: "hash what DL_DIR holds again, offline, and name what is missing or damaged",
  clean: "remove the recipes' downloads from DL_DIR",
};

function shard(text: string): Shard {
  const [index = 0, count = 0] = /^\d+\/\d+$/.test(text) ? text.split("/").map(Number) : [];
  if (index < 1 || index > count) throw new InvalidArgumentError("Write it as I/N, with I from 1 to N.");
  return { index, count };
}

function addTransfer(program: Command, verb: Verb, finish: Finish): void {
  const command = addSelection(program.command(verb).description(TRANSFERS[verb]));
  if (verb === "run") command.option("--dest <dir>", "unpack here instead; for one recipe");
  else command.option("--shard <i/n>", "handle only the Ith of N even parts of the distinct downloads", shard);
  command
    .option("--json", "print a line of JSON for each recipe")
    .action(async (targets: string[], options: TransferOptions) => {
      finish(await (await import("./commands/transfer.js")).transfer(verb, targets, options));
    });
}

function addReaders(program: Command, finish: Finish): void {
  addSelection(program.command("list").description("print the resolved sources; uses no network"))
    .addOption(
      new Option("--format <format>", "how to print them").choices(["text", "json", "cyclonedx"]).default("text"),
    )
    .addOption(new Option("--json", "the same as --format json: a line for each recipe").implies({ format: "json" }))
    .option("--mirrors", "also each place that PREMIRRORS and MIRRORS give")
    .action(async (targets: string[], options: ListOptions) => {
      finish(await (await import("./commands/list.js")).list(targets, options));
    });
  program
    .command("getvar")
    .description("print one variable of a recipe")
    .argument("<name>", "the variable")
    .argument("[target]", "a .bb file or a recipe's name; without one, the configuration")
    .option("--flag <flag>", "print this flag of the variable")
    .option("--unexpanded", "leave references and Python as they are")
    .option("--history", "first print each file and line that shaped the value")
    .action(async (name: string, target: string | undefined, options: GetVarOptions) => {
      finish(await (await import("./commands/getvar.js")).getVar(name, target, options));
    });
  program
    .command("env")
    .description("print every variable of a recipe")
    .argument("[target]", "a .bb file or a recipe's name; without one, the configuration")
    .option("--json", "print one object, with the flags too")
    .action(async (target: string | undefined, options: EnvOptions) => {
      finish(await (await import("./commands/env.js")).env(target, options));
    });
}

/** Returns the exit status. */
export async function runProgram(args: readonly string[]): Promise<number> {
  let status: number = EXIT.success;
  const finish: Finish = (result) => (status = result);
  const program = new Command("bbfetch")
    .description("Reads BitBake metadata, then downloads, verifies and unpacks each recipe's sources.")
    .version(VERSION)
    .addHelpText("after", EXAMPLES)
    .showHelpAfterError("  hint: add --help for the options")
    .configureOutput({ writeErr: (text) => note(text.trimEnd()) })
    .exitOverride();
  for (const verb of ["run", "fetch"] as const) addTransfer(program, verb, finish);
  addReaders(program, finish);
  addLint(program, finish);
  for (const verb of ["check", "verify", "clean"] as const) addTransfer(program, verb, finish);
  program.commands.forEach(addCommonOptions);
  await program.parseAsync(args, { from: "user" });
  return status;
}
