import type { Scheme } from "../../scheme.js";
import { azure } from "./azure.js";
import { gs, s3 } from "./buckets.js";
import { sftp, ssh } from "./ssh.js";

export const STORAGE_SCHEMES: readonly Scheme[] = [sftp, ssh, s3, gs, azure];
