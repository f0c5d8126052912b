const HIDDEN = "***";

/** A user name this long, and not all small letters, is taken for a token. People's names are shorter or plainer. */
const TOKEN = /^(?=[^A-Z\d]*[A-Z\d])[\w.~+=-]{20,}$/;

/** What follows a colon if that ends a host: a port or a variable for one, or nothing before the path. */
const PORT = /^(?:\d*\/|\d+;\w+=|\$\{\w+\}\/)/;

/** URL parameters and query keys whose values grant access. */
const SECRET_PARAMETER =
  /(;user=[^\s;:]*:|[;?&](?:pswd|passwd|password|sig|signature|token|(?:access|private|auth)_token|api_?key|x-(?:amz|goog)-(?:signature|credential|security-token))=)[^\s;&"']+/gi;

/** The index of the `@` that ends the login of what follows `://`, or -1. A password may itself hold `@` or `/`. */
function endOfLogin(address: string): number {
  const authority = address.split("/", 1)[0]!;
  const colon = authority.indexOf(":");
  const at = authority.lastIndexOf("@");
  if (colon < 0 || authority.lastIndexOf("@", colon) >= 0) return authority.indexOf("@");
  if (authority.startsWith("[") || PORT.test(address.slice(colon + 1))) return -1;
  return at >= 0 ? at : address.split(";", 1)[0]!.indexOf("@");
}

/** `text` follows `://`, which follows `before`. */
function hideLogin(text: string, before: string): string {
  const address = text.split(/\s/, 1)[0]!;
  const end = endOfLogin(address);
  if (end < 0) return text;
  const [user = "", ...secret] = address.slice(0, end).split(":");
  const overHttp = /https?$/i.test(before.slice(-5)) || address.includes(";protocol=http");
  const password = secret.length === 0 ? "" : `:${secret.join(":") && HIDDEN}`;
  return (overHttp && TOKEN.test(user) ? HIDDEN : user) + password + text.slice(end);
}

function hideLogins(text: string): string {
  const parts = text.split("://");
  return parts.map((part, index) => (index === 0 ? part : hideLogin(part, parts[index - 1]!))).join("://");
}

/** Hides the credentials of every URL in a text. */
export function redactCredentials(text: string): string {
  const withoutLogins = text.includes("@") ? hideLogins(text) : text;
  return withoutLogins.includes("=") ? withoutLogins.replace(SECRET_PARAMETER, `$1${HIDDEN}`) : withoutLogins;
}

// eslint-disable-next-line no-control-regex
const CONTROL_CHARACTER = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

/** The first character of a command to a CI runner: `::error::` at the start of a line, or `##[error]` anywhere. */
const RUNNER_COMMAND = /^[^\S\n]*:(?=:)|#(?=#(?:vso|teamcity)?\[)/gm;

function spell(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/**
 * Spells out the characters with which a text could drive a terminal or a CI runner. Tabs and line feeds stay. As the
 * spelling is JSON's, it does not change what a JSON text means.
 */
export function escapeControls(text: string): string {
  const plain = text.replace(CONTROL_CHARACTER, spell);
  if (!plain.includes("::") && !plain.includes("##")) return plain;
  return plain.replace(RUNNER_COMMAND, (command) => command.slice(0, -1) + spell(command.at(-1)!));
}
