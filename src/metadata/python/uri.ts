// `bb.fetch2.URI`: a URL whose parts Python can read and change.
import { quote, unquote } from "../../fetch/planning.js";
import { asString, Dict, nativeClass, PyObject, raise, str, truthy, type Value } from "../../python/index.js";

const PARTS = /^(?:([a-z][a-z\d+.-]*):)?(\/\/)?([^?#]*)(?:\?([^#]*))?/is;
const AUTHORITY = /^(?:(.*)@)?(\[[^\]]*\]|[^:]*)(?::(.*))?$/s;

function readPairs(text: string | undefined, separator: string): Dict {
  const pairs = new Dict();
  for (const pair of text ? text.split(separator) : []) {
    const equals = pair.indexOf("=");
    if (pair) pairs.set(equals < 0 ? pair : pair.slice(0, equals), equals < 0 ? null : pair.slice(equals + 1));
  }
  return pairs;
}

function writePairs(pairs: Value, separator: string): string[] {
  const entries = pairs instanceof Dict ? [...pairs.entries()] : [];
  const written = entries.map(([key, value]) => (value === null ? str(key) : `${str(key)}=${str(value)}`));
  return written.length > 0 ? [written.join(separator)] : [];
}

class Uri extends PyObject {
  declare attributes: Map<string, Value>;

  constructor(text: string) {
    super(uriClass);
    const semicolon = text.includes(";") ? text.indexOf(";") : text.length;
    const [, type = "", slashes, rest = "", query] = PARTS.exec(text.slice(0, semicolon))!;
    const scheme = type.toLowerCase();
    const pathStart = !slashes || scheme === "file" ? 0 : rest.includes("/") ? rest.indexOf("/") : rest.length;
    const [, userinfo = "", host = "", port] = AUTHORITY.exec(rest.slice(0, pathStart))!;
    if (port && !/^\d+$/.test(port)) raise("ValueError", `the port '${port}' is not a number`);
    this.attributes = new Map<string, Value>()
      .set("scheme", scheme)
      .set("userinfo", userinfo)
      .set("hostname", host.toLowerCase())
      .set("port", port ? Number(port) : null)
      .set("path", unquote(rest.slice(pathStart)))
      .set("query", readPairs(query, "&"))
      .set("params", readPairs(text.slice(semicolon + 1), ";"));
  }

  part(name: string): string {
    return str(this.attributes.get(name) ?? "");
  }

  get relative(): boolean {
    return /^[^/]/.test(this.part("path"));
  }

  get hostport(): string {
    return this.part("hostname") + (truthy(this.attributes.get("port")!) ? `:${this.part("port")}` : "");
  }

  override str(): string {
    const login = this.part("userinfo") && `${this.part("userinfo")}@`;
    const address = `${this.part("scheme")}:${this.relative ? "" : "//"}${login}${this.hostport}${quote(this.part("path"))}`;
    const withQuery = [address, ...writePairs(this.attributes.get("query")!, "&")].join("?");
    return [withQuery, ...writePairs(this.attributes.get("params")!, ";")].join(";");
  }
}

export const uriClass = nativeClass<Uri>(
  "URI",
  () => ({
    relative: (uri) => uri.relative,
    hostport: (uri) => uri.hostport,
    path_quoted: (uri) => quote(uri.part("path")),
    username: (uri) => uri.part("userinfo").split(":")[0]!,
    password: (uri) => uri.part("userinfo").split(":").slice(1).join(":"),
  }),
  { open: true, create: ([text]) => new Uri(asString(text ?? "")) },
);
