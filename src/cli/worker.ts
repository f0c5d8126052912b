import { parentPort, workerData } from "node:worker_threads";
import { openWorkspace } from "../api/open.js";
import { work, type Assignment } from "./pool.js";

const assignment = workerData as Assignment;
for await (const batch of work(await openWorkspace(assignment.options), assignment)) parentPort!.postMessage(batch);
