import { expect } from "chai";
import { execFileSync } from "node:child_process";
import { readPickle, writePickle } from "../../../src/fetch/cache/pickle.js";
import { needs } from "../../support/clients.js";

const ENTRIES = { md5: "ab", sha256: "cd".repeat(200), sha1: "ab" };

const python = (script, input) => execFileSync("python3", ["-c", `import json, pickle, sys; ${script}`], { input });

describe("stamp pickles", () => {
  it("are read by Python", function () {
    needs(this, "python3");
    const read = (entries) =>
      JSON.parse(python("json.dump(pickle.load(sys.stdin.buffer), sys.stdout)", writePickle(entries)));
    expect([read(ENTRIES), read({})]).to.eql([ENTRIES, {}]);
  });

  it("are read from Python", function () {
    needs(this, "python3");
    for (const protocol of [2, 4]) {
      const script = `d = json.load(sys.stdin); d["sha1"] = d["md5"]; pickle.dump(d, sys.stdout.buffer, ${protocol})`;
      expect(Object.fromEntries(readPickle(python(script, JSON.stringify(ENTRIES))))).to.eql(ENTRIES);
    }
  });

  it("are read from Python 2, whose strings are bytes", () => {
    const pickle = Buffer.from("\x80\x02}q\x01U\x03md5q\x02U\x02abq\x03s.", "latin1");
    expect([...readPickle(pickle)]).to.eql([["md5", "ab"]]);
  });

  it("count for nothing when torn or of another shape", () => {
    const whole = writePickle(ENTRIES);
    for (let size = 0; size < whole.length; size++) expect(readPickle(whole.subarray(0, size))).to.equal(undefined);
    expect(readPickle(Buffer.from("\x80\x02}cos\nsystem\n.", "latin1"))).to.equal(undefined);
  });
});
