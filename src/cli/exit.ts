import { BbfetchError } from "../common/error.js";

export const EXIT = { success: 0, failure: 1, usage: 2, interrupted: 130 } as const;

/** A wrong call. */
export class UsageError extends BbfetchError {
  constructor(message: string, hint: string) {
    super("usage", message, { hint });
  }
}

/** Takes a command's exit status. */
export type Finish = (status: number) => void;
