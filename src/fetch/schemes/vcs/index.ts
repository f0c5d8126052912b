import type { Scheme } from "../../scheme.js";

export const VCS_SCHEMES: readonly Scheme[] = [];
