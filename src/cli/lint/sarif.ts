import { isWithin } from "../../common/path.js";
import type { SourcePosition } from "../../common/position.js";
import { VERSION } from "../../common/version.js";
import { quote } from "../../fetch/plan/url.js";
import { RULES } from "../../lint/rules/index.js";
import type { PlacedFinding } from "./placement.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT = "SRCROOT";

/** In a message, SARIF takes brackets for a link and braces for a placeholder. */
function plainText(text: string): string {
  return text.replace(/\[([^[\]]*)\](?=\()/g, "\\[$1\\]").replace(/\{\d+\}/g, "{$&}");
}

/** A SARIF 2.1.0 log. Files below `root` are named relative to it. */
export function sarifLog(findings: readonly PlacedFinding[], root: string): object {
  const base = root.replace(/\/?$/, "/");
  const artifact = (file: string): object =>
    isWithin(root, file)
      ? { uri: quote(file.slice(base.length)) || ".", uriBaseId: ROOT }
      : { uri: `file://${quote(file)}` };
  const physical = ({ file, line, column }: SourcePosition): object => ({
    artifactLocation: artifact(file),
    region: { startLine: line, startColumn: column },
  });
  const result = (finding: PlacedFinding): object => {
    const { file, rule, severity, message, hint, recipe, inClass } = finding;
    const relatedLocations = [
      inClass && { physicalLocation: physical(inClass), message: { text: "the class" } },
      recipe !== file && { physicalLocation: { artifactLocation: artifact(recipe) }, message: { text: "the recipe" } },
    ].filter(Boolean);
    return {
      ruleId: rule,
      ruleIndex: RULES.findIndex(({ name }) => name === rule),
      level: severity,
      message: { text: plainText(hint === undefined ? message : `${message}\nhint: ${hint}`) },
      locations: [{ physicalLocation: physical(finding) }],
      ...(relatedLocations.length > 0 && { relatedLocations }),
    };
  };
  const rules = RULES.map(({ name, summary, severity }) => ({
    id: name,
    shortDescription: { text: summary },
    defaultConfiguration: { level: severity },
  }));
  const run = {
    tool: { driver: { name: "bbfetch", version: VERSION, rules } },
    originalUriBaseIds: { [ROOT]: { uri: `file://${quote(base)}` } },
    columnKind: "utf16CodeUnits",
    results: findings.map(result),
  };
  return { $schema: SCHEMA, version: "2.1.0", runs: [run] };
}
