import { invalidData, tooLarge } from "../errors.js";
import type { Cursor } from "./cursor.js";
import { Dictionary } from "./lzma-dictionary.js";
import { LzmaDecoder } from "./lzma.js";

/** The largest that xz can write. */
const MAX_DICTIONARY = 1536 << 20;
const MAX_CHUNK = 2 << 20;

/** A chunk's first byte. Each of the last three does what those before it do, too. */
const Control = {
  end: 0,
  storedAfterReset: 1,
  stored: 2,
  lzma: 0x80,
  newState: 0xa0,
  newProperties: 0xc0,
  newDictionary: 0xe0,
};

/** Decodes LZMA2 chunks up to their end marker. */
export function* decodeLzma2(input: Cursor, dictionaryCode: number): Generator<Buffer, void> {
  const dictionarySize = (2 + (dictionaryCode & 1)) * 2 ** ((dictionaryCode >> 1) + 11);
  if (dictionarySize > MAX_DICTIONARY) throw tooLarge(`${MAX_DICTIONARY} bytes in an xz dictionary`);
  const dictionary = new Dictionary(Math.max(dictionarySize, MAX_CHUNK));
  const readSize = (): number => input.read(2).readUInt16BE() + 1;
  let decoder: LzmaDecoder | undefined;

  for (let control = input.byte(); control !== Control.end; control = input.byte()) {
    if (control === Control.storedAfterReset || control >= Control.newDictionary) {
      dictionary.reset();
      decoder = undefined;
    }
    if (control <= Control.stored) {
      const bytes = input.read(readSize());
      for (const byte of bytes) dictionary.put(byte);
      yield bytes;
      continue;
    }
    const size = ((control & 0x1f) << 16) + readSize();
    const storedSize = readSize();
    if (control >= Control.newProperties) decoder = new LzmaDecoder(dictionary, input.byte());
    else if (control >= Control.newState) decoder &&= new LzmaDecoder(dictionary, decoder.properties);
    if (control < Control.lzma || !decoder) throw invalidData();
    decoder.decode(input.read(storedSize), size);
    yield dictionary.latest(size);
  }
}
