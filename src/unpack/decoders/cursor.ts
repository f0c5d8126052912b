import type { Source } from "../source.js";

/** Reads a source from start to end. Reading past the end throws. */
export class Cursor {
  position = 0;
  readonly #source: Source;

  constructor(source: Source) {
    this.#source = source;
  }

  get atEnd(): boolean {
    return this.position >= this.#source.size;
  }

  peek(size: number): Buffer {
    return this.#source.read(this.position, size);
  }

  read(size: number): Buffer {
    const bytes = this.peek(size);
    this.position += size;
    return bytes;
  }

  byte(): number {
    return this.read(1).readUInt8();
  }
}
