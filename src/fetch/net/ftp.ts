import { Writable } from "node:stream";
import { Client, FTPError } from "basic-ftp";
import { BbfetchError, messageOf } from "../../common/error.js";
import { unquote } from "../plan/url.js";
import { stoppable } from "../system/waiting.js";
import type { Timeouts } from "./connections.js";
import { ftpFailure, networkFailure, timedOut, unreachable } from "./failures.js";
import type { Login } from "./netrc.js";
import type { PartialFile } from "./partial-file.js";
import { badRange } from "./ranges.js";
import type { Route } from "./sockets.js";

const ANONYMOUS: Login = { user: "anonymous", password: "bbfetch@" };
const IMPLICIT_TLS_PORT = 990;
const NO_SUCH_FILE = 550;

export interface FtpRequest {
  readonly route: Route;
  readonly login: Login | undefined;
  readonly timeouts: Timeouts;
  readonly signal: AbortSignal;
  /** Without one, the request only checks that the file is there. */
  readonly file: PartialFile | undefined;
}

async function logIn(client: Client, { route, login = ANONYMOUS, timeouts }: FtpRequest): Promise<void> {
  const { hostname: host, port, protocol } = route.address;
  const tls = protocol === "ftps" ? { ...(await route.tls()), host } : undefined;
  const implicit = tls && port === IMPLICIT_TLS_PORT;
  let late = false;
  const timer = setTimeout(() => ((late = true), client.close()), timeouts.connectTimeout);
  try {
    await (implicit ? client.connectImplicitTLS(host, port, tls) : client.connect(host, port));
  } catch (error) {
    throw late ? unreachable(route.address.host, `no answer in ${timeouts.connectTimeout / 1000} s`) : error;
  } finally {
    clearTimeout(timer);
  }
  if (tls && !implicit) await client.useTLS(tls);
  await client.login(login.user, login.password);
  await client.useDefaultSettings();
}

/** Undefined if the server does not know the command. */
async function optional<T>(command: Promise<T>): Promise<T | undefined> {
  return command.catch((error: unknown) => {
    if (error instanceof FTPError && error.code >= 500) return undefined;
    throw error;
  });
}

async function retrieve(client: Client, path: string, file: PartialFile, onDiskError: (error: unknown) => void) {
  const total = await optional(client.size(path));
  const version = total === undefined ? undefined : (await optional(client.send(`MDTM ${path}`)))?.message;
  const changed = (file.total ?? total) !== total || (file.version ?? version) !== version;
  if (changed || file.size > (total ?? Infinity)) file.restart();
  Object.assign(file, { total, version });
  const start = file.size;
  if (start === total) return;
  const sink = new Writable({
    write(chunk: Buffer, _, done) {
      try {
        file.append(chunk);
        done();
      } catch (error) {
        onDiskError(error);
        done(error as Error);
      }
    },
  });
  await client.downloadTo(sink, path, start).catch((error: unknown) => {
    const refused = start > 0 && error instanceof FTPError && error.code >= 500 && error.code !== NO_SUCH_FILE;
    throw refused ? badRange(file, error.message) : error;
  });
}

async function confirm(client: Client, path: string): Promise<void> {
  if ((await optional(client.size(path))) !== undefined) return;
  if ((await client.list(path)).length === 0) throw ftpFailure(NO_SUCH_FILE, "550 No such file");
}

/** One passive FTP session. As with wget, the path starts in the directory that the login leads to. */
export async function transferByFtp(request: FtpRequest): Promise<void> {
  const { route, login, timeouts, signal, file } = request;
  const path = unquote(route.address.target.slice(1));
  if (/\p{Cc}/u.test(path + (login ? login.user + login.password : ""))) {
    throw new BbfetchError("malformed-url", "an FTP path or login cannot hold control characters");
  }
  // A server must not be able to point the data connection at another host.
  const client = new Client(timeouts.stallTimeout, { allowSeparateTransferHost: false });
  let diskError: unknown;
  const session = async (): Promise<void> => {
    await logIn(client, request);
    await (file ? retrieve(client, path, file, (error) => (diskError = error)) : confirm(client, path));
  };
  try {
    await stoppable(signal, () => client.close(), session);
  } catch (error) {
    signal.throwIfAborted();
    if (diskError) throw diskError as Error;
    if (error instanceof FTPError) throw ftpFailure(error.code, error.message);
    // The library gives its timeouts no code.
    if (messageOf(error).startsWith("Timeout"))
      throw timedOut(`${route.address.host} sent nothing`, timeouts.stallTimeout);
    throw networkFailure(error, route.address.host);
  } finally {
    client.close();
  }
}
