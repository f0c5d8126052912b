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
  };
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
