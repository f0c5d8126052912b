/**
 * A path with one character for each of its bytes. File names need not be UTF-8, and this keeps them exact while
 * leaving them as cheap to split and compare as any string.
 */
export type BytePath = string;

const NOT_ASCII = /[\u0080-\uffff]/;

export function toBytePath(text: string): BytePath {
  return NOT_ASCII.test(text) ? Buffer.from(text).toString("latin1") : text;
}

/** Loses the bytes that are not UTF-8. */
export function toText(path: BytePath): string {
  return NOT_ASCII.test(path) ? Buffer.from(path, "latin1").toString() : path;
}

/** The form that `node:fs` takes. */
export function native(path: BytePath): string | Buffer {
  return NOT_ASCII.test(path) ? Buffer.from(path, "latin1") : path;
}

/** For messages: in quotes, cut to a sane length, with control characters escaped. */
export function quoted(path: BytePath): string {
  const text = JSON.stringify(toText(path.length > 300 ? `${path.slice(0, 300)}...` : path));
  return text.replace(/[\u007f-\u009f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}

export function childOf(directory: BytePath, name: BytePath): BytePath {
  return directory === "/" ? `/${name}` : `${directory}/${name}`;
}

/** The text in `bytes` from `start` up to the first NUL, or else up to `end`. */
export function untilNul(bytes: Buffer, start = 0, end = bytes.length): BytePath {
  let stop = start;
  while (stop < end && bytes[stop] !== 0) stop++;
  return bytes.toString("latin1", start, stop);
}
