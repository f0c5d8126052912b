import { BbfetchError } from "../../common/error.js";
import type { Variables } from "../plan/variables.js";

export type ProcessEnvironment = Readonly<Record<string, string | undefined>>;

const PROXIES = ["http_proxy", "https_proxy", "ftp_proxy", "ftps_proxy", "all_proxy", "no_proxy"];

/** What every client may see. Nothing else of the caller's environment reaches it, such as a stray `GIT_DIR`. */
const PASSED_ON = [
  ...["HOME", "USER", "LOGNAME", "NETRC", "DBUS_SESSION_BUS_ADDRESS", "REMOTE_CONTAINERS_IPC"],
  ...["SSL_CERT_FILE", "SSL_CERT_DIR", "NODE_EXTRA_CA_CERTS"],
  ...["SSH_AUTH_SOCK", "SSH_AGENT_PID", "SOCKS5_USER", "SOCKS5_PASSWD"],
  ...["GIT_CONFIG_GLOBAL", "GIT_PROXY_COMMAND", "GIT_SSH", "GIT_SSH_COMMAND", "GIT_SSL_CAINFO", "GIT_SMART_HTTP"],
  ...["GIT_CACHE_PATH", "GITHUB_TOKEN"],
];

/** Messages in English with file names in UTF-8, and no questions. */
const FIXED = { LC_ALL: "C.UTF-8", GIT_TERMINAL_PROMPT: "0", SSH_ASKPASS_REQUIRE: "never", PSEUDO_DISABLED: "1" };

/** The settings that come from the recipe if it has them, and else from the process's environment. */
export class Environment {
  readonly #variables: Variables;
  readonly #process: ProcessEnvironment;
  readonly #values = new Map<string, string | undefined>();

  constructor(variables: Variables, process: ProcessEnvironment) {
    this.#variables = variables;
    this.#process = process;
  }

  /** A proxy variable is named in lower case, and is found in either case. */
  get(name: string): string | undefined {
    if (!this.#values.has(name)) {
      const spellings = PROXIES.includes(name) ? [name, name.toUpperCase()] : [name];
      const values = [
        ...spellings.map((each) => this.#inRecipe(each)),
        ...spellings.map((each) => this.#process[each]),
      ];
      this.#values.set(name, values.find(Boolean));
    }
    return this.#values.get(name);
  }

  /** The whole environment of a client, which may need `extra` variables. */
  forClient(extra: readonly string[] = []): Record<string, string | undefined> {
    const environment: Record<string, string | undefined> = { ...FIXED, TMPDIR: this.#process.TMPDIR };
    for (const name of [...PASSED_ON, ...extra]) environment[name] = this.get(name);
    for (const name of PROXIES) environment[name] = environment[name.toUpperCase()] = this.get(name);
    // A layer's PATH starts with wrappers and tools that only exist within a build.
    environment.PATH = [this.#process.PATH ?? "/usr/bin:/bin", this.#recipePath()].filter(Boolean).join(":");
    return environment;
  }

  #inRecipe(name: string): string | undefined {
    return this.#variables.resolved(name);
  }

  #recipePath(): string | undefined {
    try {
      return this.#variables.get("PATH");
    } catch (error) {
      if (error instanceof BbfetchError) return undefined;
      throw error;
    }
  }
}
