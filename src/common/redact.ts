const HIDDEN = "***";

/** The password of `scheme://user:password@host`. It may itself hold an `@`. */
const USERINFO_PASSWORD = /(?<=:\/\/[^\s/:@]{0,256}:)[^\s/]{1,4096}(?=@)/g;

/** URL parameters and query keys whose values grant access. */
const SECRET_PARAMETER =
  /(?<=[;?&](?:pswd|passwd|password|sig|signature|token|(?:access|private|auth)_token|api_?key|x-(?:amz|goog)-(?:signature|credential|security-token))=)[^\s;&"']+/gi;

/** Hides the credentials of every URL in a text. */
export function redactCredentials(text: string): string {
  return text.replace(USERINFO_PASSWORD, HIDDEN).replace(SECRET_PARAMETER, HIDDEN);
}

// eslint-disable-next-line no-control-regex
const CONTROL_CHARACTER = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

/** Spells out the characters with which a text could drive a terminal. Tabs and line feeds stay. */
export function escapeControls(text: string): string {
  return text.replace(CONTROL_CHARACTER, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
