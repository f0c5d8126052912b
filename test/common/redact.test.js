import { expect } from "chai";
import { BbfetchError } from "../../src/common/error.js";
import { escapeControls, redactCredentials } from "../../src/common/redact.js";

describe("redactCredentials", () => {
  const cases = {
    "get https://you:hunter2@example.org/a failed": "get https://you:***@example.org/a failed",
    "ftp://you:p@ss@example.org/a": "ftp://you:***@example.org/a",
    "https://example.org/a;user=you;pswd=hunter2;name=a": "https://example.org/a;user=you;pswd=***;name=a",
    "https://example.org/a?sv=1&sig=abc&x=1": "https://example.org/a?sv=1&sig=***&x=1",
    "git://example.org/a;user=you:hunter2;branch=b": "git://example.org/a;user=you:***;branch=b",
    "git://git@example.org:22/a@b": "git://git@example.org:22/a@b",
    "https://example.org:8080/@scope/a": "https://example.org:8080/@scope/a",
    "https://ghp_0123456789abcdefghij@example.org/a": "https://***@example.org/a",
    "https://0123456789abcdef01234567:x-oauth-basic@example.org": "https://***:***@example.org",
    "git://ghp_0123456789abcdefghij@example.org/a;protocol=https": "git://***@example.org/a;protocol=https",
    "https://you:a/b+c/d@example.org/a@b and http://c:d@e": "https://you:***@example.org/a@b and http://c:***@e",
  };
  const harmless = [
    "cvs://anonymous@example.org:/cvsroot;module=a@b",
    "https://you@example.org/a",
    "https://[::1]/@scope/a",
    "https://example.org:${PORT}/@scope/a",
    "npm://example.org:4873;package=@scope/a",
    "git://example.org:/a@b",
    "git://example.org:a/b;tag=a@1",
  ];
  for (const url of harmless) cases[url] = url;
  for (const [text, expected] of Object.entries(cases)) {
    it(text, () => expect(redactCredentials(text)).to.equal(expected));
  }

  it("is applied to every error", () => {
    const error = new BbfetchError("x", "http://a:b@c/", { hint: "http://a:b@c/" });
    expect([error.message, error.hint]).to.deep.equal(["http://a:***@c/", "http://a:***@c/"]);
  });
});

describe("escapeControls", () => {
  it("spells out escapes and carriage returns but keeps lines", () => {
    expect(escapeControls("a\x1b[2J\r\n\tb")).to.equal("a\\u001b[2J\\u000d\n\tb");
  });
});
