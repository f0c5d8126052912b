import { readdirSync, readFileSync, writeFileSync } from "node:fs";

function noticeOf(directory) {
  const { name, version, license } = JSON.parse(readFileSync(`${directory}/package.json`, "utf8"));
  const files = readdirSync(directory).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  const texts = files.map((file) => readFileSync(`${directory}/${file}`, "utf8").trim());
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

/** The licences of the packages that the bundles hold, which must travel with them. */
export function writeNotices(inputs, file) {
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  writeFileSync(
    file,
    `${[...packages]
      .sort()
      .map(noticeOf)
      .join(`\n\n${"-".repeat(80)}\n\n`)}\n`,
  );
}
