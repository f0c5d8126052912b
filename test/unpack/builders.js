// Archives built byte by byte, for what no packing program would write.

import { crc32 } from "node:zlib";

const octal = (value, width) => value.toString(8).padStart(width - 1, "0");

/** Names are in Latin-1. */
export function tarMember({ name, type = "0", data = "", link = "", mode = 0o644, size = data.length }) {
  const header = Buffer.alloc(512);
  const fields = { 0: name, 100: octal(mode, 8), 124: octal(size, 12), 136: octal(1e9, 12), 156: type, 157: link };
  for (const [at, text] of Object.entries({ ...fields, 148: " ".repeat(8), 257: "ustar\x0000" })) {
    header.write(text, Number(at), "latin1");
  }
  header.write(
    `${octal(
      header.reduce((sum, byte) => sum + byte, 0),
      7,
    )}\0`,
    148,
  );
  return Buffer.concat([header, Buffer.from(data, "latin1")], 512 + Math.ceil(data.length / 512) * 512);
}

export function tarOf(...members) {
  return Buffer.concat([...members.map(tarMember), Buffer.alloc(1024)]);
}

export const directory = (name, mode = 0o755) => ({ name, type: "5", mode });
export const symlink = (name, link) => ({ name, type: "2", link });
export const hardLink = (name, link) => ({ name, type: "1", link });

export function paxHeader(records, type = "x") {
  const lines = Object.entries(records).map(([keyword, value]) => {
    const rest = ` ${keyword}=${value}\n`;
    return `${rest.length + String(rest.length + String(rest.length).length).length}${rest}`;
  });
  return { name: "pax", type, data: lines.join("") };
}

/** Little-endian numbers, each given as `[size, value]`. */
export function numbers(...fields) {
  return Buffer.concat(
    fields.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

/** Stored members, dated 2020-02-02 02:02:02. `system` is 0 for DOS and 3 for Unix. */
export function zipOf(members) {
  const [bodies, records] = [[], []];
  let offset = 0;
  for (const member of members) {
    const { name, data = "", system = 3, mode = 0, dos = 0, flags = 0, method = 0, extra = Buffer.alloc(0) } = member;
    const [path, content] = [Buffer.from(name, "latin1"), Buffer.from(data, "latin1")];
    const shared = Buffer.concat([
      numbers([2, 20], [2, flags], [2, method], [2, 0x1041], [2, 0x5042], [4, crc32(content)]),
      numbers([4, content.length], [4, member.size ?? content.length], [2, path.length], [2, extra.length]),
    ]);
    const attributes = numbers([4, 0], [2, member.text ? 1 : 0], [2, dos], [2, mode], [4, offset]);
    records.push(Buffer.concat([numbers([4, 0x02014b50], [1, 20], [1, system]), shared, attributes, path, extra]));
    bodies.push(Buffer.concat([numbers([4, 0x04034b50]), shared, path, extra, content]));
    offset += bodies.at(-1).length;
  }
  const [listing, count] = [Buffer.concat(records), members.length % 0x10000];
  const end = numbers([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...bodies, listing, end]);
}
