// The package's entry point. Whatever is exported here is kept in every later release; see api/bbfetch.api.md.
export { Datastore, type DatastoreOptions } from "../datastore/index.js";
export { Fetch, FetchError, FetchSession } from "../fetch/index.js";
export type {
  Attempt,
  Dependency,
  FetchContext,
  FetchEvent,
  FetchOptions,
  Plan,
  PlanContext,
  Revision,
  SessionOptions,
  Shard,
  Source,
  SourceResult,
  SourceStatus,
  SourceUrl,
  VariableSource,
} from "../fetch/index.js";
export * from "../metadata/index.js";
export * from "../parser/index.js";
export * from "./lint.js";
export { loadRecipe, openWorkspace } from "./open.js";
