#!/usr/bin/env node
// The file that is run, as the command and as each of its worker threads.
import { Bundles } from "./bundles.js";
import type * as Main from "./main.js";

const { start } = new Bundles(import.meta.url).load("main.bundle.js") as typeof Main;
void start(process.argv.slice(2));
