import { Resources } from "./resources.js";

/** The limits and the environment of a `FetchSession`. */
export interface SessionOptions {
  /** How many connections one host gets at once. 8 by default. */
  readonly connectionsPerHost?: number | undefined;
  /** How many programs such as git may talk to servers at once. 8 by default. */
  readonly clients?: number | undefined;
  /** How often a failure that may pass is retried. 3 by default. */
  readonly retries?: number | undefined;
  /** In milliseconds; 15 s by default. */
  readonly connectTimeout?: number | undefined;
  /** How long a server may send nothing, in milliseconds; 30 s by default. */
  readonly stallTimeout?: number | undefined;
  /** In place of `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
}

/**
 * What the Fetches of one run share: connections and their limits, hosts known to be down, downloads under way and
 * the answers for floating revisions.
 */
export class FetchSession {
  /** @internal */
  readonly resources: Resources;

  constructor(options: SessionOptions = {}) {
    this.resources = new Resources(options);
  }

  /** Closes idle connections. Call it once its Fetches have ended. */
  async close(): Promise<void> {
    await Promise.all([this.resources.network.close(), this.resources.groups.close()]);
  }
}
