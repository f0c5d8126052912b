import { expect } from "chai";
import { formatOf } from "../../src/unpack/formats.js";

describe("formatOf", () => {
  const cases = {
    tar: "a.tar a.tar.gz a.tgz a.tar.Z a.tar.bz2 a.tbz a.tbz2 a.tar.xz a.txz a.tar.lz a.tar.zst a.tzst a.tar.7z",
    compressed: "a.gz a.patch.Z a.z a.tar.z a.bz2 a.xz a.lz a.zst",
    zip: "a.zip a.jar",
    "7z": "a.7z",
    deb: "a.deb a.ipk",
    rpm: "a.rpm a.src.rpm a.srpm",
  };
  for (const [format, files] of Object.entries(cases)) {
    it(`knows ${files}`, () => {
      for (const file of files.split(" ")) expect(formatOf(file), file).to.equal(format);
    });
  }

  it("leaves alone what BitBake only copies", () => {
    for (const file of ["a.whl", "a.tar.lzma", "a.crate", "a.ZIP", "a.tar.gz.sig", "tar"]) {
      expect(formatOf(file), file).to.equal(undefined);
    }
  });
});
