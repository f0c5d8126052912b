export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "latin1";

export interface DecodedText {
  /** Without a byte-order mark, and with its line endings as they were. */
  readonly text: string;
  readonly encoding: Encoding;
  readonly byteOrderMark: boolean;
}

const BYTE_ORDER_MARKS: readonly (readonly [Encoding, readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const STRICT_UTF8 = new TextDecoder("utf-8", { fatal: true });

/** Decodes a metadata file: by its byte-order mark, else as UTF-8 if it is valid, else as Latin-1. */
export function decode(bytes: Uint8Array): DecodedText {
  for (const [encoding, mark] of BYTE_ORDER_MARKS) {
    if (mark.every((byte, index) => bytes[index] === byte)) {
      return { text: new TextDecoder(encoding).decode(bytes), encoding, byteOrderMark: true };
    }
  }
  try {
    return { text: STRICT_UTF8.decode(bytes), encoding: "utf-8", byteOrderMark: false };
  } catch {
    // TextDecoder's "latin1" is Windows-1252, which `encode` could not reverse byte for byte.
    const text = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
    return { text, encoding: "latin1", byteOrderMark: false };
  }
}

/** The reverse of `decode`. */
export function encode({ text, encoding, byteOrderMark }: DecodedText): Uint8Array {
  const marked = byteOrderMark ? `\ufeff${text}` : text;
  if (encoding === "utf-8") return new TextEncoder().encode(marked);
  if (encoding === "latin1") return Uint8Array.from(marked, (character) => character.charCodeAt(0));
  const view = new DataView(new ArrayBuffer(marked.length * 2));
  for (let index = 0; index < marked.length; index++) {
    view.setUint16(index * 2, marked.charCodeAt(index), encoding === "utf-16le");
  }
  return new Uint8Array(view.buffer);
}
