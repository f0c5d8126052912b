import { pipeline, Readable, type Transform } from "node:stream";
import { createGunzip, createInflateRaw, type ZlibOptions } from "node:zlib";
import { chunksOf } from "../chunks-of.js";
import { damaged, errnoOf, invalidData } from "../errors.js";
import { isBlank, type Source } from "../source.js";

const CHUNK_SIZE = 1 << 20;

/** With room to read and write ahead, zlib's thread inflates the next chunk while the main thread writes this one. */
const OPTIONS = { chunkSize: CHUNK_SIZE, highWaterMark: 4 * CHUNK_SIZE } as ZlibOptions;

async function* through(source: Source, inflater: Transform): AsyncGenerator<Buffer, void> {
  const input = Readable.from(source.chunks(), { highWaterMark: 1 });
  try {
    yield* chunksOf(pipeline(input, inflater, () => undefined));
  } catch (error) {
    throw errnoOf(error) ? error : invalidData(error);
  } finally {
    input.destroy();
  }
}

export async function* gunzip(source: Source): AsyncGenerator<Buffer, void> {
  const inflater = createGunzip(OPTIONS);
  yield* through(source, inflater);
  // Node stops quietly at a zero after a stream. To gzip, that is padding only if nothing else follows.
  for (const rest of source.slice(inflater.bytesWritten).chunks()) {
    if (!isBlank(rest)) throw damaged("other data follows its compressed data");
  }
}

export function inflate(source: Source): AsyncGenerator<Buffer, void> {
  return through(source, createInflateRaw(OPTIONS));
}
