import { isWithin } from "../../common/path.js";
import { VERSION } from "../../common/version.js";
import { quote } from "../../fetch/plan/url.js";
import type { Finding } from "../../lint/finding.js";
import { RULES } from "../../lint/rules/index.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT = "SRCROOT";

/** In a message, SARIF takes brackets for a link and braces for a placeholder. */
function plainText(text: string): string {
  return text.replace(/\[([^[\]]*)\](?=\()/g, "\\[$1\\]").replace(/\{\d+\}/g, "{$&}");
}

/** A SARIF 2.1.0 log. Files below `root` are named relative to it. */
export function sarifLog(findings: readonly Finding[], root: string): object {
  const base = root.replace(/\/?$/, "/");
  const artifact = (file: string): object =>
    isWithin(root, file) ? { uri: quote(file.slice(base.length)), uriBaseId: ROOT } : { uri: `file://${quote(file)}` };
  const result = ({ file, line, column, rule, severity, message, hint, recipe }: Finding): object => ({
    ruleId: rule,
    ruleIndex: RULES.findIndex(({ name }) => name === rule),
    level: severity,
    message: { text: plainText(hint === undefined ? message : `${message}\nhint: ${hint}`) },
    locations: [
      { physicalLocation: { artifactLocation: artifact(file), region: { startLine: line, startColumn: column } } },
    ],
    ...(recipe !== file && {
      relatedLocations: [{ physicalLocation: { artifactLocation: artifact(recipe) }, message: { text: "the recipe" } }],
    }),
  });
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
