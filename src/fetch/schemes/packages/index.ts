import type { Scheme } from "../../scheme.js";
import { crate } from "./crate.js";
import { gomod } from "./gomod.js";

export const PACKAGE_SCHEMES: readonly Scheme[] = [crate, gomod];
