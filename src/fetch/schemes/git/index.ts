import type { Scheme } from "../../scheme.js";

export const GIT_SCHEMES: readonly Scheme[] = [];
