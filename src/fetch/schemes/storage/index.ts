import type { Scheme } from "../../scheme.js";

export const STORAGE_SCHEMES: readonly Scheme[] = [];
