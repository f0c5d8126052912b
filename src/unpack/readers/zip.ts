import { resolve } from "node:path";
import { crc32, inflateRawSync } from "node:zlib";
import { quoted } from "../byte-path.js";
import { metered } from "../byte-stream.js";
import { inflate } from "../decoders/zlib.js";
import { damaged, invalidData, unsupported } from "../errors.js";
import type { Job } from "../job.js";
import { MAX_PATH } from "../member.js";
import type { Chunks, Source } from "../source.js";
import type { TreeWriter } from "../tree-writer.js";
import { locateDirectory, pagesOf, type ZipRecord } from "./zip-directory.js";
import { describeMember, type ZipMember } from "./zip-member.js";

const LOCAL_HEADER = { signature: 0x04034b50, size: 30 };
const Method = { stored: 0, deflate: 8, bzip2: 12 };
/** Shrink, implode and Deflate64, which only unzip reads. */
const RARE_METHODS = [1, 6, 9];
const ENCRYPTED_FLAG = 1;
const TEXT_ATTRIBUTE = 1;

/** A member up to this size is read in one piece, which is much cheaper than a stream. */
const SMALL = 1 << 20;

interface Entry {
  readonly record: ZipRecord;
  readonly member: ZipMember;
  readonly data: Source;
}

/** Sizes and checksum come from the directory, so a data descriptor need not be read. */
function openEntry(archive: Source, record: ZipRecord): Entry {
  const start = record.offsetToLocalFileHeader;
  // unzipper leaves a number out if the zip64 field that should hold it is missing.
  const isComplete = [start, record.compressedSize, record.uncompressedSize].every(Number.isSafeInteger);
  const header = isComplete ? archive.read(start, LOCAL_HEADER.size) : undefined;
  if (header?.readUInt32LE(0) !== LOCAL_HEADER.signature) throw damaged("a zip member has an invalid header");
  const extraStart = start + LOCAL_HEADER.size + header.readUInt16LE(26);
  const extra = archive.read(extraStart, header.readUInt16LE(28));
  const member = describeMember(record, extra);
  if (record.flags & ENCRYPTED_FLAG) throw unsupported(`the encrypted member ${quoted(member.path)}`);
  return { record, member, data: archive.slice(extraStart + extra.length, record.compressedSize) };
}

function mismatch({ member }: Entry): Error {
  return damaged(`${quoted(member.path)} does not have its recorded size and checksum`);
}

/** The checked content of a small member of a common kind; undefined for any other. */
function readAtOnce(entry: Entry): Buffer | undefined {
  const { compressionMethod: method, uncompressedSize: size } = entry.record;
  if (size > SMALL || entry.data.size > SMALL || (method !== Method.stored && method !== Method.deflate))
    return undefined;
  let content = entry.data.read(0, entry.data.size);
  try {
    if (method === Method.deflate && content.length > 0) {
      content = inflateRawSync(content, { chunkSize: size + 64, maxOutputLength: size + 1 });
    }
  } catch (error) {
    throw invalidData(error);
  }
  if (content.length !== size || crc32(content) !== entry.record.crc32) throw mismatch(entry);
  return content;
}

async function decode({ record, member, data }: Entry, file: string, job: Job): Promise<Chunks> {
  const method = record.compressionMethod;
  if (method === Method.stored) return data.chunks();
  if (method === Method.deflate) return inflate(data);
  if (method === Method.bzip2) return (await import("../decoders/bzip2.js")).bunzip2(data, job);
  if (!RARE_METHODS.includes(method)) throw unsupported(`compression method ${method} of ${quoted(member.path)}`);
  // The name is taken as a pattern, or with a leading dash as an option.
  const args = ["-p", resolve(file), record.path.replaceAll("\0", "").replace(/[[*?\\-]/g, "\\$&")];
  return (await import("../program.js")).outputOf({ names: ["unzip"], debianPackage: "unzip" }, args, job);
}

async function readInPieces(entry: Entry, file: string, job: Job, use: (piece: Buffer) => void): Promise<void> {
  let left = entry.record.uncompressedSize;
  let checksum = 0;
  for await (const piece of metered(await decode(entry, file, job), job)) {
    left -= piece.length;
    if (left < 0) break;
    checksum = crc32(piece, checksum);
    use(piece);
  }
  if (left !== 0 || checksum !== entry.record.crc32) throw mismatch(entry);
}

/** As `unzip -a` does: CR LF and a lone CR become LF, and Ctrl-Z goes. */
function dosTextConverter(): (piece: Buffer) => Buffer {
  let afterReturn = false;
  return (piece) => {
    const text = piece.toString("latin1", afterReturn && piece[0] === 0x0a ? 1 : 0);
    afterReturn = text.endsWith("\r");
    return Buffer.from(text.replace(/\r\n?/g, "\n").replaceAll("\x1a", ""), "latin1");
  };
}

/** Where a member's content goes; undefined if it has none or is left out. */
function sinkFor(
  { record, member }: Entry,
  tree: TreeWriter,
  dos: boolean,
): { write(piece: Buffer): void; end(): void } | undefined {
  if (member.kind === "directory") return void tree.addMissingDirectory(member);
  if (member.kind === "symlink") {
    if (record.uncompressedSize > MAX_PATH) throw damaged(`the link ${quoted(member.path)} has no valid target`);
    let target = "";
    return { write: (piece) => (target += piece.toString("latin1")), end: () => tree.addSymlink(member, target) };
  }
  const file = tree.addFile(member);
  if (!file || !dos || !(record.internalFileAttributes & TEXT_ATTRIBUTE)) return file;
  const convert = dosTextConverter();
  return { write: (piece) => file.write(convert(piece)), end: () => file.end() };
}

export async function readZip(source: Source, tree: TreeWriter, file: string, dos: boolean): Promise<void> {
  const layout = locateDirectory(source);
  for await (const page of pagesOf(layout)) {
    for (const record of page) {
      if (tree.job.shouldPause) await tree.job.pause();
      const entry = openEntry(layout.archive, record);
      const sink = sinkFor(entry, tree, dos);
      if (!sink) continue;
      const content = readAtOnce(entry);
      if (content) sink.write(content);
      else await readInPieces(entry, file, tree.job, (piece) => sink.write(piece));
      sink.end();
    }
  }
}
