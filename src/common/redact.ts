const HIDDEN = "***";

/** The password of `scheme://user:password@host`. It may itself hold an `@`. */
const USERINFO_PASSWORD = /(:\/\/[^\s/:@]*:)[^\s/]+(?=@)/g;

/** URL parameters and query keys whose values grant access. */
const SECRET_PARAMETER =
  /(;user=[^\s;:]*:|[;?&](?:pswd|passwd|password|sig|signature|token|(?:access|private|auth)_token|api_?key|x-(?:amz|goog)-(?:signature|credential|security-token))=)[^\s;&"']+/gi;

/** Hides the credentials of every URL in a text. */
export function redactCredentials(text: string): string {
  const withoutLogins = text.includes("@") ? text.replace(USERINFO_PASSWORD, `$1${HIDDEN}`) : text;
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
