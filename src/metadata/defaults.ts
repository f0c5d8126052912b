// What a recipe gets where no core layer supplies a bitbake.conf.
import { dirname } from "../common/path.js";
import type { Store } from "../datastore/store.js";
import { recipeNameParts } from "./versions.js";

const BUILT_IN = "built_in:";

function baseName(store: Store): string {
  return (store.text("PN") ?? "").replace(
    /^nativesdk-|-(?:native|cross|initial|intermediate|crosssdk|cross-canadian)$/g,
    "",
  );
}

function filesPath(store: Store): string {
  const extra = (store.text("FILESEXTRAPATHS") ?? "").split(":").filter(Boolean);
  const beside = ["${BP}", "${BPN}", "files"].map((name) => `\${FILE_DIRNAME}/${name}`);
  const overrides = (store.text("MACHINEOVERRIDES") ?? "").split(":").filter(Boolean).reverse();
  const directories = [...extra, ...beside];
  return [...overrides.flatMap((name) => directories.map((path) => `${path}/${name}`)), ...directories].join(":");
}

/** Written in JavaScript, so that a recipe with no Python of its own never starts the interpreter. */
const EXPRESSIONS: Record<string, (store: Store) => string> = {
  BPN: baseName,
  FILESPATH: filesPath,
  THISDIR: (store) => dirname(store.text("FILE") ?? ""),
  MACHINEOVERRIDES: (store) => store.text("MACHINE") ?? "",
};

export function builtInExpression(code: string, store: Store): string | undefined {
  if (!code.startsWith(BUILT_IN)) return undefined;
  const name = code.slice(BUILT_IN.length);
  return Object.hasOwn(EXPRESSIONS, name) ? EXPRESSIONS[name]!(store) : undefined;
}

/** Weak, so that a recipe which uses one of these names for its own ends starts from nothing. */
const WEAK_DEFAULTS = {
  P: "${PN}-${PV}",
  BP: "${BPN}-${PV}",
  FILE_DIRNAME: "${THISDIR}",
  AUTOREV: "AUTOINC",
  DL_DIR: "${TOPDIR}/downloads",
  WORKDIR: "${TOPDIR}/work/${BP}",
  OVERRIDES: "pn-${PN}:${MACHINEOVERRIDES}:class-target:forcevariable",
};

export function setDefaults(store: Store): void {
  for (const name of Object.keys(EXPRESSIONS)) store.put(name, `\${@${BUILT_IN}${name}}`);
  for (const [name, value] of Object.entries(WEAK_DEFAULTS)) store.put(name, value, undefined, "??=");
  store.put("SRCPV", store.dialect.revisionInVersion ? "${@bb.fetch2.get_pkgv_string(d)}" : "", undefined, "??=");
}

/** `PN`, `PV` and `PR`, from the recipe's file name, unless the configuration set them. */
export function setNameDefaults(store: Store, file: string): void {
  const [name, version, revision] = recipeNameParts(file);
  for (const [key, value] of Object.entries({ PN: name, PV: version || "1.0", PR: revision || "r0" })) {
    if (store.variable(key)?.value === undefined) store.put(key, value);
  }
}
