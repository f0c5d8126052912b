export { BbfetchError } from "../common/error.js";
export type { SourcePosition } from "../common/position.js";
export type { DialectName } from "../releases/language.js";
export { Datastore, type DatastoreOptions } from "./datastore.js";
export type { HistoryEntry } from "./explain.js";
