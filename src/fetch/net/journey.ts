import { BbfetchError } from "../../common/error.js";
import type { RequestOptions } from "../context.js";
import { withoutParameters } from "../plan/url.js";
import type { Variables } from "../plan/variables.js";
import type { Environment } from "../system/environment.js";
import { type Address, basicAuthorization, followLocation, parseAddress, sharesCredentials } from "./address.js";
import type { ResponseHead } from "./connections.js";
import type { Login, Netrc } from "./netrc.js";
import type { Network } from "./network.js";
import { proxyFor } from "./proxy.js";
import type { Route } from "./sockets.js";

export interface WebWorld {
  readonly network: Network;
  readonly variables: Variables;
  readonly environment: Pick<Environment, "get">;
  readonly signal: AbortSignal;
  requireNetwork(url: string): void;
}

const MAX_REDIRECTS = 20;

const COMMON_HEADERS = { "user-agent": "bbfetch", accept: "*/*", "accept-encoding": "identity" };

export function checksCertificates(variables: Variables): boolean {
  return variables.get("BB_CHECK_SSL_CERTS") !== "0";
}

/** One URL followed through its redirects. It decides how each hop is reached, and which secrets it is told. */
export class Journey {
  readonly #world: WebWorld;
  readonly #options: RequestOptions;
  readonly #first: Address;
  /** By origin, then by name. Some download sites hand out a cookie with their redirect. */
  readonly #cookies = new Map<string, Map<string, string>>();
  #redirects = 0;
  #wasEncrypted = false;
  #challenged = false;
  address: Address;

  constructor(url: string, options: RequestOptions, world: WebWorld) {
    this.#world = world;
    this.#options = options;
    this.address = this.#first = parseAddress(withoutParameters(url));
    world.requireNetwork(this.address.origin);
  }

  /** For messages about a later hop. Its path and query are left out, as they often hold a token. */
  get detour(): string {
    return this.#redirects > 0 ? `, after a redirect to ${this.address.origin}` : "";
  }

  follow(location: string, cookies: ResponseHead["cookies"] = []): void {
    const { origin, protocol } = this.address;
    if (++this.#redirects > MAX_REDIRECTS) {
      throw new BbfetchError("http-error", `more than ${MAX_REDIRECTS} redirects`, { hint: "check the URL" });
    }
    const jar = this.#cookies.get(origin) ?? new Map<string, string>();
    for (const cookie of cookies) jar.set(cookie.replace(/=.*/s, ""), cookie.replace(/;.*/s, ""));
    if (jar.size > 0) this.#cookies.set(origin, jar);
    this.#wasEncrypted ||= protocol === "https";
    this.address = followLocation(this.address, location);
    this.#world.requireNetwork(this.address.origin);
  }

  /** The server wants a login. Returns whether there is now one more to offer: the `default` of `.netrc`. */
  challenge(): boolean {
    if (this.login()) return false;
    this.#challenged = true;
    return this.login() !== undefined;
  }

  /** The login that the URL or its parameters give for this hop. */
  givenLogin(): Login | undefined {
    if (this.address !== this.#first && this.address.login) return this.address.login;
    if (!this.#isHome) return undefined;
    const { user, password = "" } = this.#options;
    const written = this.#first.login ?? (user ? { user, password } : undefined);
    return written && { user: written.user, password: written.password || password };
  }

  login(): Login | undefined {
    const given = this.givenLogin();
    const { hostname, protocol } = this.address;
    if (given?.password || (this.#wasEncrypted && !protocol.endsWith("s"))) return given;
    const netrc = this.#netrc();
    const asked = this.#isHome && (this.#challenged || protocol.startsWith("ftp"));
    const stored = netrc?.machines.get(hostname) ?? (asked ? netrc?.fallback : undefined);
    return given && given.user !== stored?.user ? given : stored;
  }

  headers(): Record<string, string> {
    const login = this.login();
    const cookies = this.#cookies.get(this.address.origin);
    const headers: Record<string, string> = { ...COMMON_HEADERS };
    if (login) headers.authorization = basicAuthorization(login);
    if (cookies) headers.cookie = [...cookies.values()].join("; ");
    const own = (this.#isHome && this.#options.headers) || {};
    for (const [name, value] of Object.entries(own)) headers[name.toLowerCase()] = value;
    return headers;
  }

  route(): Route {
    const { environment, variables, network } = this.#world;
    const { address } = this;
    const proxy = proxyFor(address, (name) => environment.get(name));
    const rejectUnauthorized = checksCertificates(variables);
    const lists = ["SSL_CERT_FILE", "SSL_CERT_DIR", "NODE_EXTRA_CA_CERTS"].map((name) => environment.get(name));
    return {
      address,
      proxy,
      key: JSON.stringify([address.origin, proxy, rejectUnauthorized, lists]),
      async tls() {
        if (!rejectUnauthorized) return { rejectUnauthorized };
        const paths = lists.flatMap((list) => list?.split(":") ?? []).filter(Boolean);
        return { rejectUnauthorized, secureContext: await network.authorities(paths) };
      },
    };
  }

  get #isHome(): boolean {
    return sharesCredentials(this.#first, this.address);
  }

  #netrc(): Netrc | undefined {
    const { environment, network } = this.#world;
    const home = environment.get("HOME");
    const path = environment.get("NETRC") ?? (home && `${home}/.netrc`);
    return path ? network.netrc(path) : undefined;
  }
}
