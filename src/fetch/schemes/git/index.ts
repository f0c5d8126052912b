import type { Scheme } from "../../scheme.js";
import { GIT_PARAMETERS } from "./parameters.js";
import { type GitDetails, planGit } from "./plan.js";

const git: Scheme<GitDetails> = {
  names: ["git", "gitsm", "gitannex"],
  parameters: GIT_PARAMETERS,
  revisions: "hashes",
  plan: planGit,
};

export const GIT_SCHEMES: readonly Scheme[] = [git];
