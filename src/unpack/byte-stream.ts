import type { BytePath } from "./byte-path.js";
import { damaged, truncated } from "./errors.js";
import type { Job } from "./job.js";
import { MAX_PATH } from "./member.js";
import type { OutputFile } from "./output-file.js";
import type { Chunks } from "./source.js";

/** Counts decoded bytes against the job's limit, and lets the event loop turn between chunks. */
export async function* metered(chunks: Chunks, job: Job): AsyncGenerator<Buffer, void> {
  for await (const chunk of chunks) {
    job.decoded.spend(chunk.length);
    if (job.shouldPause) await job.pause();
    yield chunk;
  }
}

/**
 * Reads a sequence of chunks by lengths. `take` serves what is already there without the cost of a promise. What it
 * or `read` returns holds only until the next call.
 */
export class ByteStream {
  readonly #chunks: AsyncIterator<Buffer, void>;
  #chunk: Buffer = Buffer.alloc(0);
  #offset = 0;

  constructor(chunks: AsyncIterator<Buffer, void>) {
    this.#chunks = chunks;
  }

  /** The next `size` bytes if they are at hand; otherwise nothing is consumed. */
  take(size: number): Buffer | undefined {
    if (this.#offset + size > this.#chunk.length) return undefined;
    return this.#chunk.subarray(this.#offset, (this.#offset += size));
  }

  /** Fewer than `size` bytes only at the end. */
  async readUpTo(size: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    await this.#consume(size, (piece) => pieces.push(Buffer.from(piece)));
    return Buffer.concat(pieces);
  }

  async read(size: number): Promise<Buffer> {
    const bytes = this.take(size) ?? (await this.readUpTo(size));
    if (bytes.length < size) throw truncated();
    return bytes;
  }

  async readLinkTarget(size: number): Promise<BytePath> {
    if (size > MAX_PATH) throw damaged("a link's target is too long");
    return (await this.read(size)).toString("latin1");
  }

  /** Writes the next `size` bytes to `file`, or skips them if there is none. */
  async copy(size: number, file?: OutputFile): Promise<void> {
    if ((await this.#consume(size, (piece) => file?.write(piece))) < size) throw truncated();
  }

  /** Skips all that is left, and returns how much that was. */
  drain(): Promise<number> {
    return this.#consume(Infinity, () => undefined);
  }

  async #consume(size: number, use: (piece: Buffer) => void): Promise<number> {
    for (let done = 0; ;) {
      const piece = this.#chunk.subarray(this.#offset, Math.min(this.#chunk.length, this.#offset + size - done));
      use(piece);
      this.#offset += piece.length;
      done += piece.length;
      if (done >= size) return done;
      const next = await this.#chunks.next();
      if (next.done) return done;
      this.#chunk = next.value;
      this.#offset = 0;
    }
  }
}

/** Runs `read` on the chunks and then goes on to their end, which is where a decoder checks its checksum. */
export async function withStream(chunks: Chunks, job: Job, read: (input: ByteStream) => Promise<void>): Promise<void> {
  const iterator = metered(chunks, job);
  try {
    const input = new ByteStream(iterator);
    await read(input);
    await input.drain();
  } finally {
    await iterator.return();
  }
}
