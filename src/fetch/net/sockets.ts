import { once } from "node:events";
import type { IncomingMessage } from "node:http";
import { connect, isIP, type Socket } from "node:net";
import type { ConnectionOptions } from "node:tls";
import { type Address, basicAuthorization } from "./address.js";
import { httpFailure, networkFailure, unreachable } from "./failures.js";

/** By default Node gives each of a host's addresses 250 ms, which is less than a far host takes to answer. */
const SOCKET_OPTIONS = { noDelay: true, autoSelectFamily: true, autoSelectFamilyAttemptTimeout: 2000 };

/** How a server is reached. */
export interface Route {
  readonly address: Address;
  readonly proxy: Address | undefined;
  /** Equal for routes that may share a connection. */
  readonly key: string;
  /** Called only where TLS is used, as loading the authorities is slow. */
  tls(): Promise<ConnectionOptions>;
}

/** Whether the proxy only relays bytes. Otherwise it is sent whole URLs. */
function isTunnelled({ address, proxy }: Route): boolean {
  return proxy !== undefined && address.protocol === "https";
}

function proxyHeaders(proxy: Address): Record<string, string> {
  return proxy.login ? { "proxy-authorization": basicAuthorization(proxy.login) } : {};
}

/** How a request for `target` is addressed on a route. */
export function requestTarget(route: Route, target: string): { path: string; headers: Record<string, string> } {
  const { address, proxy } = route;
  if (!proxy || isTunnelled(route)) return { path: target, headers: { host: address.host } };
  return { path: address.origin + target, headers: { host: address.host, ...proxyHeaders(proxy) } };
}

async function tunnel(socket: Socket, proxy: Address, { hostname, port }: Address): Promise<void> {
  const { request } = await import("node:http");
  const path = `${isIP(hostname) === 6 ? `[${hostname}]` : hostname}:${port}`;
  const headers = { host: path, ...proxyHeaders(proxy) };
  const asking = request({ method: "CONNECT", path, headers, createConnection: () => socket }).end();
  const [{ statusCode = 0, statusMessage = "" }] = (await once(asking, "connect")) as [IncomingMessage];
  if (statusCode !== 200) throw httpFailure(statusCode, `${statusMessage}, from the proxy ${proxy.host}`);
}

/**
 * A socket that is ready for HTTP requests, or if `bare`, for another's TLS handshake with the server. `track` is given
 * each socket as soon as it exists.
 */
export async function openSocket(
  route: Route,
  timeout: number,
  track: (socket: Socket) => void,
  bare = false,
): Promise<Socket> {
  const { address, proxy } = route;
  let peer = proxy ?? address;
  const tls = [proxy, bare ? undefined : address].some((each) => each?.protocol === "https") && {
    options: await route.tls(),
    connect: (await import("node:tls")).connect,
  };
  let socket = connect({ host: peer.hostname, port: peer.port, ...SOCKET_OPTIONS });
  const timer = setTimeout(() => socket.destroy(unreachable(peer.host, `no answer in ${timeout / 1000} s`)), timeout);
  const ready = (event: string): Promise<unknown> => {
    track(socket.on("error", () => {}));
    return once(socket, event);
  };
  const secure = async (): Promise<void> => {
    if (!tls || peer.protocol !== "https" || (bare && peer === address)) return;
    const name = isIP(peer.hostname) ? {} : { servername: peer.hostname };
    socket = tls.connect({ ...tls.options, ...name, socket, host: peer.hostname, ALPNProtocols: ["http/1.1"] });
    await ready("secureConnect");
  };
  try {
    await ready("connect");
    await secure();
    if (proxy && isTunnelled(route)) {
      await tunnel(socket, proxy, address);
      peer = address;
      await secure();
    }
    return socket;
  } catch (error) {
    socket.destroy();
    throw networkFailure(error, peer === proxy ? `the proxy ${peer.host}` : peer.host);
  } finally {
    clearTimeout(timer);
  }
}
