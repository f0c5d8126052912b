// A zip member's name, type, mode and time, as Info-ZIP's unzip derives them on Unix.

import { crc32 } from "node:zlib";
import type { BytePath } from "../byte-path.js";
import { FileType, type FileMember } from "../member.js";
import type { ZipRecord } from "./zip-directory.js";

const System = { fat: 0, hpfs: 6, ntfs: 11 };
/** VMS, Unix, Atari, QDOS, Acorn, BeOS, Tandem and AtheOS. */
const SYSTEMS_WITH_MODES = [2, 3, 5, 12, 13, 16, 17, 30];

const Extra = { timestamp: 0x5455, oldUnix: 0x5855, pkwareUnix: 0x000d, unicodePath: 0x7075 };
const UTF8_FLAG = 0x800;
const DOS_READ_ONLY = 1;

/** The nearest Latin-1 character to each of the upper half of code page 850. */
const LATIN1_FOR_DOS = Buffer.from(
  "c7fce9e2e4e0e5e7eaebe8efeeecc4c5c9e6c6f4f6f2fbf9ffd6dcf8a3d8d783" +
    "e1edf3faf1d1aababfaeacbdbca1abbba6a6a6a6a6c1c2c0a9a6a62b2ba2a52b" +
    "2b2d2d2b2d2be3c32b2b2d2da62d2ba4f0d0cacbc869cdcecf2b2ba65fa6ccaf" +
    "d3dfd4d2f5d5b5fededadbd9fdddafb4adb13dbeb6a7f7b8b0a8b7b9b3b2a6a0",
  "hex",
).toString("latin1");

export interface ZipMember extends FileMember {
  readonly kind: "file" | "directory" | "symlink";
}

function extraField(extra: Buffer, id: number): Buffer | undefined {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) === id) return extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
  }
  return undefined;
}

function usesDosCodePage({ versionMadeBy, externalFileAttributes }: ZipRecord): boolean {
  const [system, version] = [versionMadeBy >> 8, versionMadeBy & 0xff];
  // These versions of PKZIP for Unix claim to be DOS.
  if (system === System.fat) return !([25, 26, 40].includes(version) && externalFileAttributes >>> 16 !== 0);
  return system === System.hpfs || (system === System.ntfs && version === 50);
}

function decodeName(record: ZipRecord, extra: Buffer): BytePath {
  // unzipper gives an empty name as a string.
  const bytes = Buffer.from(record.pathBuffer);
  const name = bytes.toString("latin1");
  if (record.flags & UTF8_FLAG) return name;
  const unicode = extraField(extra, Extra.unicodePath);
  if (unicode && unicode.length > 5 && unicode.readUInt32LE(1) === crc32(bytes)) return unicode.toString("latin1", 5);
  if (!usesDosCodePage(record)) return name;
  return name.replace(/[\x80-\xff]/g, (character) => LATIN1_FOR_DOS.charAt(character.charCodeAt(0) - 0x80));
}

function nameOf(record: ZipRecord, extra: Buffer): BytePath {
  const name = decodeName(record, extra);
  const usesBackslashes = record.versionMadeBy >> 8 === System.fat && !name.includes("/");
  // Control characters go, and so does a VMS version such as `;1`.
  return (usesBackslashes ? name.replaceAll("\\", "/") : name).replace(/[^ -~\x80-\xfe]|;\d*$/g, "");
}

function timeOf({ lastModifiedDate: date, lastModifiedTime: time }: ZipRecord, extra: Buffer): number {
  const [year, month, day] = [1980 + (date >> 9), (date >> 5) & 15, date & 31];
  const local = new Date(year, Math.max(0, month - 1), day, time >> 11, (time >> 5) & 63, (time & 31) * 2);
  const exact = exactTime(extra);
  // With its top bit set, the field is a time after 2038 only if the local time agrees.
  return exact !== undefined && (exact < 2 ** 31 || year >= 2038) ? exact : local.getTime() / 1000;
}

function exactTime(extra: Buffer): number | undefined {
  const timestamp = extraField(extra, Extra.timestamp);
  if (timestamp) return timestamp.length >= 5 && timestamp.readUInt8(0) & 1 ? timestamp.readUInt32LE(1) : undefined;
  const unix = extraField(extra, Extra.oldUnix) ?? extraField(extra, Extra.pkwareUnix);
  return unix && unix.length >= 8 ? unix.readUInt32LE(4) : undefined;
}

/** `extra` is the extra data of the member's local header. */
export function describeMember(record: ZipRecord, extra: Buffer): ZipMember {
  const path = nameOf(record, extra);
  const isDirectory = path.endsWith("/");
  const system = record.versionMadeBy >> 8;
  const unixMode = record.externalFileAttributes >>> 16;
  const dosMode = (record.externalFileAttributes & DOS_READ_ONLY ? 0o444 : 0o666) | (isDirectory ? 0o111 : 0);
  const hasMode = SYSTEMS_WITH_MODES.includes(system)
    ? unixMode !== 0
    : system === System.fat && (unixMode & 0o700) === (dosMode & 0o700);
  const isLink = hasMode && (unixMode & FileType.mask) === FileType.symlink && record.uncompressedSize > 0;
  return {
    kind: isDirectory ? "directory" : isLink ? "symlink" : "file",
    path,
    mode: hasMode ? unixMode & 0o777 : dosMode,
    masked: !hasMode,
    size: record.uncompressedSize,
    mtime: timeOf(record, extra),
  };
}
