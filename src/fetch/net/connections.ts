import type { Socket } from "node:net";
import type { Dispatcher } from "undici";
// The package's index also loads fetch, WebSocket and caches, which takes several times as long.
import Client from "undici/lib/dispatcher/client.js";
import { codeOf } from "../system/disk.js";
import { stoppable } from "../system/waiting.js";
import { networkFailure, timedOut } from "./failures.js";
import { openSocket, requestTarget, type Route } from "./sockets.js";

export interface Timeouts {
  readonly connectTimeout: number;
  readonly stallTimeout: number;
}

export interface ResponseHead {
  readonly status: number;
  readonly statusText: string;
  /** The first value of a header, by its name in lower case. */
  header(name: string): string | undefined;
  readonly cookies: readonly string[];
}

export interface HttpRequest {
  readonly method: "GET" | "HEAD";
  readonly headers: Readonly<Record<string, string>>;
  readonly signal: AbortSignal;
  /** Returns where the body goes, or undefined if it is not wanted. What either of them throws ends the request. */
  accept(head: ResponseHead): ((chunk: Buffer) => void) | undefined;
}

/** An unwanted body up to this size is read all the same, to keep the connection. */
const MAX_DRAINED = 64 * 1024;

/** Carries an error that is not the network's past the code that explains those. */
class Refusal extends Error {}

function dispatch(client: Client, route: Route, request: HttpRequest): Promise<ResponseHead> {
  const { path, headers } = requestTarget(route, route.address.target);
  const options = { method: request.method, path, headers: { ...headers, ...request.headers } };
  return new Promise((resolve, reject) => {
    let head: ResponseHead | undefined;
    let consume: ((chunk: Buffer) => void) | undefined;
    let drained = 0;
    const guarded = (controller: Dispatcher.DispatchController, step: () => void): void => {
      try {
        step();
      } catch (cause) {
        controller.abort(new Refusal("", { cause }));
      }
    };
    client.dispatch(options, {
      onRequestStart() {},
      onResponseStart(controller, status, headers, statusText = "") {
        if (status < 200) return;
        const all = (name: string): string[] => [headers[name] ?? []].flat();
        const received = { status, statusText, header: (name: string) => all(name)[0], cookies: all("set-cookie") };
        guarded(controller, () => (consume = request.accept((head = received))));
      },
      onResponseData(controller, chunk) {
        if (consume) guarded(controller, () => consume?.(chunk));
        else if ((drained += chunk.length) > MAX_DRAINED) controller.abort(new Error("the body is not wanted"));
      },
      onResponseEnd: () => (head ? resolve(head) : reject(new Error("there was no response"))),
      onResponseError: (_, error) => (head && !consume && !(error instanceof Refusal) ? resolve(head) : reject(error)),
    });
  });
}

/** HTTP connections that are kept alive between requests. The caller bounds how many are in use. */
export class Connections {
  readonly #timeouts: Timeouts;
  readonly #idle = new Map<string, Connection[]>();

  constructor(timeouts: Timeouts) {
    this.#timeouts = timeouts;
  }

  /** One request and its whole response, with no redirect followed. */
  async send(route: Route, request: HttpRequest): Promise<ResponseHead> {
    if (route.address.protocol.startsWith("ftp")) {
      return (await import("./ftp-gateway.js")).askGateway(route, request, this.#timeouts);
    }
    const connection = this.#idle.get(route.key)?.pop() ?? new Connection(route, this.#timeouts);
    try {
      const head = await stoppable(
        request.signal,
        () => connection.close(),
        () => dispatch(connection.client, route, request),
      );
      this.#idle.set(route.key, [...(this.#idle.get(route.key) ?? []), connection]);
      return head;
    } catch (error) {
      connection.close();
      request.signal.throwIfAborted();
      if (error instanceof Refusal) throw error.cause;
      const stalled = ["UND_ERR_HEADERS_TIMEOUT", "UND_ERR_BODY_TIMEOUT"].includes(codeOf(error));
      if (stalled) throw timedOut(`${route.address.host} sent nothing`, this.#timeouts.stallTimeout);
      throw networkFailure(error, route.address.host);
    }
  }

  close(): void {
    for (const connection of [...this.#idle.values()].flat()) connection.close();
    this.#idle.clear();
  }
}

/** One socket at a time, opened again if the server closes it. */
class Connection {
  readonly client: Client;
  #socket: Socket | undefined;

  constructor(route: Route, { connectTimeout, stallTimeout }: Timeouts) {
    const track = (socket: Socket): void => {
      this.#socket = socket;
      if (this.client.destroyed) this.close();
    };
    // undici never sees TLS or the proxy: it speaks plain HTTP over whatever socket it is given.
    this.client = new Client(`http://${route.address.host}`, {
      headersTimeout: stallTimeout,
      bodyTimeout: stallTimeout,
      keepAliveMaxTimeout: 15_000,
      maxHeaderSize: 128 * 1024,
      connect(_, done) {
        openSocket(route, connectTimeout, track).then(
          (socket) => done(null, socket),
          (error: Error) => done(error, null),
        );
      },
    });
  }

  close(): void {
    this.client.destroy(null, () => {});
    this.#socket?.destroy(new Error("the connection was closed"));
  }
}
