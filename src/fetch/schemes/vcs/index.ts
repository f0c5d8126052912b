import type { Scheme } from "../../scheme.js";
import { bazaar } from "./bzr.js";
import { cvs } from "./cvs.js";
import { mercurial } from "./hg.js";
import { openBuildService } from "./osc.js";
import { perforce } from "./p4.js";
import { repo } from "./repo.js";
import { subversion } from "./svn.js";

export const VCS_SCHEMES: readonly Scheme[] = [subversion, cvs, mercurial, bazaar, openBuildService, perforce, repo];
