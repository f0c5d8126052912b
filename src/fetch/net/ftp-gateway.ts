import { once } from "node:events";
import { type IncomingMessage, request as ask } from "node:http";
import type { Socket } from "node:net";
import { stoppable } from "../system/waiting.js";
import type { HttpRequest, ResponseHead, Timeouts } from "./connections.js";
import { networkFailure, timedOut } from "./failures.js";
import { openSocket, requestTarget, type Route } from "./sockets.js";

/** Asks an HTTP proxy for an FTP URL, which undici refuses to put in a request. */
export function askGateway(route: Route, request: HttpRequest, timeouts: Timeouts): Promise<ResponseHead> {
  const { host, target } = route.address;
  let socket: Socket | undefined;
  let stall: Error | undefined;
  const fail = (error: unknown): never => {
    throw stall ?? networkFailure(error, host);
  };
  const close = (): void => void socket?.destroy(new Error("the connection was closed"));

  const exchange = async (): Promise<ResponseHead> => {
    const open = await openSocket(route, timeouts.connectTimeout, (each) => (socket = each));
    open.setTimeout(timeouts.stallTimeout, () =>
      open.destroy((stall = timedOut(`${host} sent nothing`, timeouts.stallTimeout))),
    );
    const { path, headers } = requestTarget(route, target);
    const asking = ask({
      method: request.method,
      path,
      headers: { ...headers, ...request.headers },
      createConnection: () => open,
    });
    const [response] = (await once(asking.on("error", () => {}).end(), "response").catch(fail)) as [IncomingMessage];
    const head: ResponseHead = {
      status: response.statusCode ?? 0,
      statusText: response.statusMessage ?? "",
      header: (name) => response.headersDistinct[name]?.[0],
      cookies: [],
    };
    const consume = request.accept(head);
    const chunks = response[Symbol.asyncIterator]();
    while (consume) {
      const next = await chunks.next().catch(fail);
      if (next.done) break;
      consume(next.value as Buffer);
    }
    return head;
  };
  return stoppable(request.signal, close, exchange).finally(close);
}
