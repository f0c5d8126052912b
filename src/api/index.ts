export type { SourcePosition } from "../common/position.js";
export { Datastore, type DatastoreOptions, type DialectName, type HistoryEntry } from "../datastore/index.js";
export {
  Fetch,
  FetchError,
  FetchSession,
  type FetchEvent,
  type FetchOptions,
  type Scheme,
  type SessionOptions,
  type Source,
  type SourceResult,
  type VariableSource,
} from "../fetch/index.js";
export * from "../metadata/index.js";
export * from "../parser/index.js";
export { loadRecipe, openWorkspace } from "./open.js";
export * from "./lint.js";
