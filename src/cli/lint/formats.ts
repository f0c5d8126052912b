// Each format gives text that is safe to print.
import { relative } from "node:path";
import { formatPosition } from "../../common/position.js";
import type { Finding } from "../../lint/finding.js";
import { ProblemFormatter } from "../output/reporter.js";
import { safeJson, safeText, shortPath } from "../output/streams.js";
import type { PlacedFinding } from "./placement.js";
import { sarifLog } from "./sarif.js";

/** A code frame costs as much as its whole line, which thousands of URLs may share. */
const MAX_FRAMED_COLUMN = 2000;

function asText(findings: readonly Finding[]): string {
  const formatter = new ProblemFormatter();
  const format = ({ file, line, column, rule: code, severity, message, hint, recipe }: Finding): string => {
    const text =
      column <= MAX_FRAMED_COLUMN
        ? formatter.format({ file, line, column, code, severity, message, hint })
        : `${shortPath(file)}:${line}:${column}: ${formatter.format({ code, severity, message, hint })}`;
    return safeText(recipe === file ? text : `${text}\n  seen in: ${shortPath(recipe)}`);
  };
  return findings.map(format).join("\n");
}

function escapeData(text: string): string {
  return safeText(text).replace(/[%\n]/g, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return escapeData(text).replace(/[:,]/g, encodeURIComponent);
}

/** GitHub's workflow commands, whose paths start from the checkout. */
function asAnnotations(findings: readonly PlacedFinding[]): string {
  const root = process.env.GITHUB_WORKSPACE || process.cwd();
  const format = ({ file, line, column, rule, severity, message, hint, recipe, inClass }: PlacedFinding): string => {
    // A fault of the configuration that no file holds is given the current directory.
    const place =
      file === process.cwd() ? "" : `file=${escapeProperty(relative(root, file))},line=${line},col=${column},`;
    const lines = [
      message,
      hint && `hint: ${hint}`,
      inClass && `written in: ${formatPosition({ ...inClass, file: relative(root, inClass.file) })}`,
      recipe !== file && `seen in: ${relative(root, recipe)}`,
    ];
    return `::${severity} ${place}title=${rule}::${escapeData(lines.filter(Boolean).join("\n"))}`;
  };
  return findings.map(format).join("\n");
}

export const FORMATS = {
  text: asText,
  json: (findings: readonly Finding[]): string => safeJson(findings, 2),
  sarif: (findings: readonly PlacedFinding[]): string => safeJson(sarifLog(findings, process.cwd()), 2),
  github: asAnnotations,
};
