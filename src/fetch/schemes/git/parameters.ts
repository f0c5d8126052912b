import type { Parameter } from "../../scheme.js";

export const GIT_PARAMETERS: readonly Parameter[] = [
  {
    name: "protocol",
    description: "`git`, `http`, `https`, `ssh`, `rsync` or `file`. By default `git`, or `file` if there is no host.",
  },
  { name: "branch", description: "The branch that must hold the revision, one for each name. By default `master`." },
  { name: "nobranch", description: "`1` takes the revision from any ref, and checks it out on no branch." },
  { name: "name", description: "Selects `SRCREV_name`. Of several names, joined by commas, the first is checked out." },
  { name: "rev", description: "The revision, in place of `SRCREV`: a commit's hash, a branch or a tag." },
  { name: "tag", description: "The tag to check out. Beside a `SRCREV`, it must name the same commit." },
  { name: "usehead", description: "`1` follows the `HEAD` of a local repository. It implies `nobranch`." },
  { name: "rebaseable", description: "`1` keeps a clone and a mirror tarball for each revision." },
  { name: "nocheckout", description: "`1` unpacks the repository without checking out any files." },
  { name: "bareclone", description: "`1` unpacks a bare repository. It implies `nocheckout`." },
  { name: "subpath", description: "Checks out only this directory, by default under its own name." },
  { name: "destsuffix", description: "The checkout's directory. By default `BB_GIT_DEFAULT_DESTSUFFIX`, or `git`." },
  { name: "subdir", description: "The directory that holds `destsuffix`, or else is the checkout itself." },
  { name: "lfs", description: "`0` leaves Git LFS files as pointers, and fetches none of their content." },
];
