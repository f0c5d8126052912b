import { expect } from "chai";
import { parseNetrc } from "../../../src/fetch/net/netrc.js";

describe("parseNetrc", () => {
  it("reads entries past comments, macros and quotes", () => {
    const { machines, fallback } = parseNetrc(`
      # machine commented login no
      machine Example.org login me account x password "a \\"b\\" #c"
      macdef init
      machine macro login no

      machine example.org login second
      machine other password #hash login default
      default login any`);
    expect(Object.fromEntries(machines)).to.eql({
      "example.org": { user: "me", password: 'a "b" #c' },
      other: { user: "default", password: "#hash" },
    });
    expect(fallback).to.eql({ user: "any", password: "" });
  });

  it("stops at the end of a file that is cut short", () => {
    expect(parseNetrc("machine a login").machines.get("a")).to.eql({ user: "", password: "" });
  });
});
