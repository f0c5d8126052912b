import type { Scheme } from "../../scheme.js";
import { crate } from "./crate.js";
import { gomod } from "./gomod.js";
import { gomodgit } from "./gomodgit.js";
import { npm } from "./npm.js";
import { npmsw } from "./npmsw.js";

export const PACKAGE_SCHEMES: readonly Scheme[] = [crate, gomod, gomodgit, npm, npmsw];
