import { contributions, Locator } from "../../datastore/locate.js";
import { BUILT_IN_SCHEMES } from "../../fetch/planning.js";
import type { Rule } from "../rule.js";

/** What may stand before a URL that is a part of another, in its path or as a value. */
const INTRODUCER = /(?:[/=?&,:;+#@|!*([]|%[0-9a-f]{2})$/i;

/** The URL that starts in the middle of another, if one does. */
function secondUrlIn(url: string): string | undefined {
  for (const { index } of Array.from(url.matchAll(/:\/\//g)).slice(1)) {
    const names = BUILT_IN_SCHEMES.flatMap(({ names }) => names).filter((name) => url.endsWith(name, index));
    const [name] = names.sort((a, b) => b.length - a.length);
    if (name === undefined) continue;
    const before = url.slice(0, index - name.length);
    // No server is asked for a local file, so that one is glued even after a slash.
    const isLocal = name === "file" && before.endsWith("/");
    if (isLocal || !INTRODUCER.test(before.slice(-3))) return url.slice(before.length);
  }
  return undefined;
}

export const gluedUrls: Rule = {
  name: "glued-urls",
  severity: "error",
  summary: "Two URLs have no space between them.",

  *check({ entries, failures, variable }) {
    for (const written of [...entries, ...failures]) {
      const { url, view } = written;
      const second = secondUrlIn(url);
      if (second === undefined) continue;
      yield {
        position: new Locator(view.store, contributions(view.store, variable)).locate(second) ?? written.position,
        message: `${url} is two URLs with no space between them`,
        hint: `put a space before ${second}; :append, :prepend and .= add none`,
      };
    }
  },
};
