// The half of the fetcher that does no I/O. Nothing that it imports may import from `node:`, as it runs in browsers.

export { type Checksums, type ChecksumAlgorithm, type ChecksumOrigin } from "./plan/checksums.js";
export { CHECKSUM_ALGORITHMS, checksumFlag, DIGEST_LENGTHS } from "./plan/checksums.js";
export { type MirrorFault, type MirrorTable, parseMirrorTable } from "./plan/mirror-table.js";
export { COMMON_PARAMETERS, parametersOf } from "./plan/parameters.js";
export { type MirrorVariable, type ResolverOptions, SourceResolver } from "./plan/resolver.js";
export { NEWEST_REVISION, type RevisionSummary } from "./plan/revisions.js";
export type { Dependency, Revision, Source, SourceKind, SourceUrl } from "./plan/source.js";
export { formatUrl, parseUrl, quote, unquote, type UrlParts } from "./plan/url.js";
export type { VariableNames, Variables, VariableSource } from "./plan/variables.js";
export type { Client, Parameter, Plan, PlanContext, RepositorySteps, Scheme, SchemeContext } from "./scheme.js";
export { BUILT_IN_SCHEMES } from "./schemes/index.js";
