import { expect } from "chai";
import { LAYER } from "../lint/support.js";
import { bbfetch } from "../support/command.js";
import { scratch } from "../support/scratch.js";

const FILES = {
  "core/meta/conf/layer.conf": LAYER["conf/layer.conf"],
  "core/meta/tea_1.bb": 'SRC_URI = "https://example.org/tea.tgz"\n',
  "core/meta/tea.inc": "",
  "meta-b/conf/layer.conf": LAYER["conf/layer.conf"],
  "meta-b/tea_%.bbappend": 'SRC_URI += "https://example.org/milk.tgz"\n',
  "empty/README": "",
};

describe("targets", () => {
  for (const line of ["list meta-b", "list meta-b/**", "list meta-b/tea_%.bbappend", "getvar SRC_URI meta-b"]) {
    it(`follows an append to its recipe in ${line}`, async () => {
      const { status, stdout } = await bbfetch(scratch(FILES), `${line} --layer core/meta`);
      expect(status).to.equal(0);
      expect(stdout).to.include("tea.tgz").and.include("milk.tgz");
    });
  }

  for (const line of ["list tea", "list --all", "getvar SRC_URI tea"]) {
    it(`uses the layer around the current directory for ${line}`, async () => {
      expect((await bbfetch(`${scratch(FILES)}/core/meta/conf`, line)).stdout).to.include("tea.tgz");
    });
  }

  for (const [line, told] of Object.entries({
    "list meta-b": "applies to no recipe",
    "list empty --layer core/meta": "there is no recipe at empty",
    "list core/meta/tea.inc": "a recipe that includes it",
    "list tea --layer core": "did you mean core/meta?",
    "list tea --layer absent": "--layer absent does not exist",
    "list tea --build-dir absent": "--build-dir absent does not exist",
    "lint core --conf absent": "--conf absent does not exist",
  })) {
    it(`takes ${line} for a wrong call`, async () => {
      const { status, stderr } = await bbfetch(scratch(FILES), line);
      expect(stderr).to.include(told);
      expect(status).to.equal(2);
    });
  }
});
