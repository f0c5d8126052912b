import { BlockList, isIP } from "node:net";
import { BbfetchError } from "../../common/error.js";
import { type Address, parseAddress } from "./address.js";

function inSubnet(hostname: string, entry: string): boolean {
  const [network = "", bits = ""] = entry.split("/");
  const version = isIP(network);
  if (!version || isIP(hostname) !== version || !/^\d+$/.test(bits) || Number(bits) > (version === 4 ? 32 : 128)) {
    return false;
  }
  const subnet = new BlockList();
  subnet.addSubnet(network, Number(bits), version === 4 ? "ipv4" : "ipv6");
  return subnet.check(hostname, version === 4 ? "ipv4" : "ipv6");
}

function isExempt({ hostname, port }: Address, entry: string): boolean {
  if (entry === "*") return true;
  if (entry.includes("/")) return inSubnet(hostname, entry);
  const [, name = entry, onlyPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (onlyPort !== undefined && Number(onlyPort) !== port) return false;
  const domain = name.replace(/^\*?\.|^\[|\]$/g, "");
  return hostname === domain || (!isIP(hostname) && hostname.endsWith(`.${domain}`));
}

/** The proxy to go through, if any. `get` reads a variable such as `https_proxy`. */
export function proxyFor(address: Address, get: (name: string) => string | undefined): Address | undefined {
  const name = `${address.protocol}_proxy`;
  const general = address.protocol === "ftps" ? undefined : get("all_proxy");
  // A SOCKS proxy in `all_proxy` is there for git and ssh; wget passes over it too.
  const proxy = get(name) ?? (/^socks/i.test(general ?? "") ? undefined : general);
  if (proxy === undefined) return undefined;
  const exempt =
    get("no_proxy")
      ?.toLowerCase()
      .split(/[\s,]+/) ?? [];
  if (exempt.some((entry) => entry && isExempt(address, entry))) return undefined;
  try {
    const parsed = parseAddress(proxy.includes("://") ? proxy : `http://${proxy}`);
    if (parsed.protocol.startsWith("http")) return parsed;
  } catch {
    // The message would repeat the value, whose password may be unrecognisable as one.
  }
  throw new BbfetchError("invalid-proxy", `${name} is not the URL of an HTTP proxy`, {
    hint: "write it as http://host:port, with any special characters of a login escaped as %XX",
  });
}
