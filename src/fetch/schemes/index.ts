import type { Scheme } from "../scheme.js";
import { file } from "./file.js";
import { GIT_SCHEMES } from "./git/index.js";
import { PACKAGE_SCHEMES } from "./packages/index.js";
import { STORAGE_SCHEMES } from "./storage/index.js";
import { VCS_SCHEMES } from "./vcs/index.js";
import { web } from "./web.js";

export const BUILT_IN_SCHEMES: readonly Scheme[] = [
  file,
  web,
  ...GIT_SCHEMES,
  ...PACKAGE_SCHEMES,
  ...VCS_SCHEMES,
  ...STORAGE_SCHEMES,
];
