// Answers as `p4 help` describes the commands set, changes, files and print.

import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { parseArgs } from "node:util";

/** Oldest first: the file, its revision, the action, the changelist and the content. */
const HISTORY = [
  ["//depot/app/main.c", 1, "add", 10, "one"],
  ["//depot/app/lib/a - b.c", 1, "add", 10, "lib"],
  ["//depot/app/old.c", 1, "add", 10, "old"],
  ["//depot/app/main.c", 2, "edit", 20, "two"],
  ["//depot/app/old.c", 2, "move/delete", 20],
  ["//depot/other/x", 1, "add", 30, "x"],
];

const options = Object.fromEntries(
  [..."puPmsoq"].map((short) => [short, { type: short === "q" ? "boolean" : "string", short }]),
);
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const [command, subject] = positionals;

function matching() {
  const [path, change = Infinity] = subject.split("@");
  const matches = (file) => (path.endsWith("...") ? file.startsWith(path.slice(0, -3)) : file === path);
  return HISTORY.filter(([file, , , made]) => matches(file) && made <= Number(change));
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

if (command === "set") {
  if (process.env.P4CONFIG) console.log("P4PORT=127.0.0.1:1666");
} else if (values.p !== "127.0.0.1:1666") {
  fail("Perforce client error:\n\tConnect to server failed; check $P4PORT.");
} else if (values.u && (values.P ?? process.env.P4PASSWD) !== "s3cret") {
  fail("Perforce password (P4PASSWD) invalid or unset.");
} else if (command === "changes") {
  console.log(`Change ${matching().at(-1)[3]} on 2001/06/15 by me@work 'change '`);
} else if (command === "files") {
  const newest = new Map(matching().map((entry) => [entry[0], entry]));
  if (newest.size === 0) console.error(`${subject} - no such file(s).`);
  for (const [file, revision, action, change] of newest.values())
    console.log(`${file}#${revision} - ${action} change ${change} (text)`);
} else if (command === "print") {
  mkdirSync(dirname(values.o), { recursive: true });
  writeFileSync(values.o, HISTORY.find(([file, revision]) => `${file}#${revision}` === subject)[4]);
} else {
  fail("Unknown command.  Try 'p4 help' for info.");
}
