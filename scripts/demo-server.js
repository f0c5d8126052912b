import { readdirSync, readFileSync } from "node:fs";
import { serve } from "../test/support/web.js";

const SERVED = new URL("../recipes/demo/served/", import.meta.url);

/** A loopback server with the files that the recipes of recipes/demo ask for. */
export function serveDemo() {
  const files = readdirSync(SERVED, { recursive: true }).filter((path) => path.includes(".tar."));
  return serve(Object.fromEntries(files.map((path) => [`/${path}`, readFileSync(new URL(path, SERVED))])));
}
