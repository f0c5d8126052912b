import { raise } from "../core/errors.js";
import { unsupported } from "../core/halt.js";
import { reserveString } from "../core/limits.js";
import { asString } from "../core/text.js";
import { Bytes, type Value } from "../core/values.js";

export function toUint8({ text }: Bytes): Uint8Array {
  reserveString(text.length);
  const array = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) array[i] = text.charCodeAt(i);
  return array;
}

export function fromUint8(array: Uint8Array): Bytes {
  reserveString(array.length);
  let text = "";
  // Spreading a typed array is many times slower than applying it.
  for (let i = 0; i < array.length; i += 4096)
    text += Reflect.apply(String.fromCharCode, null, array.subarray(i, i + 4096)) as string;
  return new Bytes(text);
}

const NOT_ASCII = /[^\0-\x7f]/;

function codecOf(encoding: Value): "utf-8" | "ascii" | "latin-1" {
  const name = encoding === null ? "utf8" : asString(encoding).toLowerCase().replace(/[-_]/g, "");
  if (name === "utf8") return "utf-8";
  if (name === "ascii" || name === "usascii") return "ascii";
  return name === "latin1" || name === "iso88591" ? "latin-1" : unsupported(`the encoding '${asString(encoding)}'`);
}

function handle(errors: Value, replacement: string, fail: () => never): string {
  if (errors === "strict" || errors === null) fail();
  if (errors === "ignore") return "";
  return errors === "replace" ? replacement : unsupported(`the error handler '${asString(errors)}'`);
}

export function encode(text: string, encoding: Value = null, errors: Value = null): Bytes {
  const codec = codecOf(encoding);
  if (!NOT_ASCII.test(text)) return new Bytes(text);
  const unfit = codec === "utf-8" ? /\p{Cs}/gu : codec === "ascii" ? /[^\0-\x7f]/gu : /[^\0-\xff]/gu;
  const fail = (): never => raise("UnicodeEncodeError", `'${codec}' codec can't encode a character`);
  const fitting = text.replace(unfit, () => handle(errors, "?", fail));
  return codec === "utf-8" ? fromUint8(new TextEncoder().encode(fitting)) : new Bytes(fitting);
}

export function decode(bytes: Bytes, encoding: Value = null, errors: Value = null): string {
  const codec = codecOf(encoding);
  if (codec === "latin-1" || !NOT_ASCII.test(bytes.text)) return bytes.text;
  const invalid = (): string =>
    handle(errors, "\ufffd", () => raise("UnicodeDecodeError", `'${codec}' codec can't decode a byte`));
  if (codec === "ascii") return bytes.text.replace(/[^\0-\x7f]/g, invalid);
  // Splitting at the encoded replacement character leaves only those that stand for invalid bytes.
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const parts = bytes.text
    .split("\xef\xbf\xbd")
    .map((part) => decoder.decode(toUint8(new Bytes(part))).replace(/\ufffd/g, invalid));
  return parts.join("\ufffd");
}
