import { damaged } from "../errors.js";
import type { TarHeader } from "./tar-header.js";

/** The records of extended headers, by keyword. */
export type PaxRecords = Map<string, string>;

const USED_KEYWORD = /^(?:path|linkpath|size|mtime|GNU\.sparse\.(?:name|major|size|realsize|map))$/;

function invalid(): Error {
  return damaged("a tar member has an invalid extended header");
}

/** Adds the `LENGTH KEYWORD=VALUE\n` records in `body` that matter for unpacking. */
export function addPaxRecords(records: PaxRecords, body: Buffer): void {
  const text = body.toString("latin1");
  const start = /(\d+) ([^=]*)=/y;
  const sparseMap: string[] = [];
  for (let at = 0; at < text.length && text[at] !== "\0";) {
    start.lastIndex = at;
    const [, length, keyword = ""] = start.exec(text) ?? [];
    at += Number(length);
    if (!(at > start.lastIndex) || text[at - 1] !== "\n") throw invalid();
    const value = text.slice(start.lastIndex, at - 1);
    // The first sparse format repeats two keywords where the second has one list.
    if (keyword === "GNU.sparse.offset" || keyword === "GNU.sparse.numbytes") sparseMap.push(value);
    else if (USED_KEYWORD.test(keyword)) records.set(keyword, value);
  }
  if (sparseMap.length > 0) records.set("GNU.sparse.map", sparseMap.join(","));
}

export function parseDecimal(text: string | undefined): number {
  if (text === undefined || !/^\d+$/.test(text) || !Number.isSafeInteger(Number(text))) throw invalid();
  return Number(text);
}

/** Node sets times to the microsecond, rounding down; aiming at the middle of one keeps that exact. */
function parseTime(text: string): number {
  const [, seconds, fraction] = /^(-?\d{1,15})(\.\d{0,6})?/.exec(text) ?? [];
  if (seconds === undefined) throw invalid();
  return Number(fraction === undefined ? seconds : `${seconds}${fraction.padEnd(7, "0")}5`);
}

export function applyPaxRecords(header: TarHeader, records: PaxRecords): void {
  const size = records.get("size");
  const mtime = records.get("mtime");
  header.name = records.get("GNU.sparse.name") ?? records.get("path") ?? header.name;
  header.linkName = records.get("linkpath") ?? header.linkName;
  if (size) header.size = parseDecimal(size);
  if (mtime) header.mtime = parseTime(mtime);
}
