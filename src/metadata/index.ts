// Evaluating metadata from any files, such as those held in memory. It runs in browsers too.
export { BbfetchError } from "../common/error.js";
export type { FileSystem } from "../common/file-system.js";
export type { Problem } from "../common/problem.js";
export type { Datastore } from "../datastore/datastore.js";
export { memoryFiles } from "./files/memory.js";
export { listSources, type ListedSource, type Listing, type ListOptions } from "./listing.js";
export type { Recipe } from "./recipe.js";
export {
  MetadataError,
  Workspace,
  type EvaluateOptions,
  type HostedWorkspaceOptions,
  type WorkspaceOptions,
} from "./workspace.js";
