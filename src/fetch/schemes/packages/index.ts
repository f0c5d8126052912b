import type { Scheme } from "../../scheme.js";

export const PACKAGE_SCHEMES: readonly Scheme[] = [];
