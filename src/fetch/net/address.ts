import { BbfetchError } from "../../common/error.js";
import { escapeBytes, unquote } from "../plan/url.js";
import type { Login } from "./netrc.js";

const DEFAULT_PORTS: Readonly<Record<string, number>> = { http: 80, https: 443, ftp: 21, ftps: 21 };

/** Where a request goes. */
export interface Address {
  readonly protocol: string;
  /** Without the brackets of an IPv6 address. */
  readonly hostname: string;
  readonly port: number;
  /** As in a `Host` header. */
  readonly host: string;
  /** `protocol://host`. */
  readonly origin: string;
  /** The path and the query as written, but for what may not be sent unescaped. */
  readonly target: string;
  readonly login: Login | undefined;
}

/** Only the host goes through the standard parser, which would rewrite a path's dots, escapes and quotes. */
export function parseAddress(url: string): Address {
  const [, scheme = "", authority = "", rest = ""] = /^([a-z]+):\/\/([^/?#]+)([^#]*)/is.exec(url) ?? [];
  const protocol = scheme.toLowerCase();
  const standard = `${protocol === "ftps" ? "ftp" : protocol}://${authority}`;
  const parsed = Object.hasOwn(DEFAULT_PORTS, protocol) && !authority.includes("\\") && URL.parse(standard);
  if (!parsed) {
    throw new BbfetchError("malformed-url", `${url} is not a valid HTTP or FTP URL`, {
      hint: "check its host and port",
    });
  }
  const { hostname, host, port, username, password } = parsed;
  return {
    protocol,
    hostname: hostname.replace(/^\[|\]$/g, ""),
    port: Number(port || DEFAULT_PORTS[protocol]),
    host,
    origin: `${protocol}://${host}`,
    target: (rest.startsWith("/") ? rest : `/${rest}`).replace(/[^!-~]+/g, escapeBytes),
    login: username || password ? { user: unquote(username), password: unquote(password) } : undefined,
  };
}

/** Where a `Location` header leads. Its characters are bytes. */
export function followLocation(from: Address, location: string): Address {
  const url = location.trim().replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  if (/^[a-z][a-z0-9+.-]*:/i.test(url)) return parseAddress(url);
  if (url.startsWith("//")) return parseAddress(`${from.protocol}:${url}`);
  if (url.startsWith("/")) return parseAddress(from.origin + url);
  const base = from.origin + from.target;
  return parseAddress(URL.canParse(url, base) ? new URL(url, base).href : url);
}

/** Whether credentials meant for `first` may go to `next`: the same origin, or its move to TLS. */
export function sharesCredentials(first: Address, next: Address): boolean {
  const upgraded = first.port === 80 && next.port === 443 && next.protocol === "https";
  return first.origin === next.origin || (upgraded && first.hostname === next.hostname);
}

export function basicAuthorization({ user, password }: Login): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
}
