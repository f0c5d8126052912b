import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect, createServer as createSocketServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

/**
 * A web server on the loopback interface. `routes` maps a path, as it is requested, to a body or to a function of
 * Node's request and response; any other path gives 404. `asked` lists the paths in order, and `requests` the
 * requests. With `tls` (`key` and `cert`) it speaks HTTPS. It does not keep the process alive.
 */
export async function serve(routes = {}, { tls, address = "127.0.0.1" } = {}) {
  const web = { routes, asked: [], requests: [], connections: 0 };
  const respond = (request, response) => {
    web.asked.push(request.url);
    web.requests.push(request);
    const route = Object.hasOwn(web.routes, request.url) ? web.routes[request.url] : undefined;
    if (typeof route === "function") route(request, response);
    else reply(response, route === undefined ? 404 : 200, route);
  };
  const server = tls ? createSecureServer(tls, respond) : createServer(respond);
  server.on("connection", (socket) => {
    web.connections++;
    socket.unref();
  });
  await once(server.listen(0, address).unref(), "listening");
  web.port = server.address().port;
  web.host = `${address}:${web.port}`;
  web.url = `${tls ? "https" : "http"}://${web.host}`;
  web.close = () => server.close().closeAllConnections();
  return web;
}

export function reply(response, status, body = "", headers = {}) {
  response.writeHead(status, { "content-length": Buffer.byteLength(body), ...headers }).end(body);
}

/** A loopback port on which nothing listens. */
export async function freePort() {
  const server = createSocketServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts a server program and waits until it listens. `argsFor` is given its port. Call `stop` when done. */
export async function daemon(program, argsFor, options = {}) {
  const port = await freePort();
  const child = spawn(program, argsFor(port), { stdio: "ignore", ...options });
  const stop = () => void child.kill("SIGKILL");
  child.unref();
  process.once("exit", stop);
  child.once("exit", () => process.off("exit", stop));
  while (child.exitCode === null) {
    const socket = connect(port, "127.0.0.1");
    const listening = await once(socket, "connect").catch(() => false);
    socket.destroy();
    if (listening) return { port, host: `127.0.0.1:${port}`, stop };
    await sleep(30);
  }
  throw new Error(`${program} ended with status ${child.exitCode}`);
}
