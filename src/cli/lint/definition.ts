import type { Command } from "commander";
import type { Finish } from "../exit.js";

export function addLint(_program: Command, _finish: Finish): void {}
