import { readdirSync, readFileSync } from "node:fs";
import { createSecureContext, rootCertificates, type SecureContext } from "node:tls";
import { BbfetchError, messageOf } from "../../common/error.js";
import { exists, statOf } from "../system/disk.js";

/** Where Debian, Fedora, SUSE and Alpine or macOS keep the authorities that their administrator trusts. */
const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

function readCertificates(path: string): string[] {
  if (!statOf(path)?.isDirectory()) return [readFileSync(path, "utf8")];
  const files = readdirSync(path).map((name) => `${path}/${name}`);
  return files.filter((file) => statOf(file)?.isFile()).map((file) => readFileSync(file, "utf8"));
}

/** Trusts the system's authorities (or else Node's), and those in the given files and directories. */
export function trusting(paths: readonly string[]): SecureContext {
  const system = SYSTEM_BUNDLES.find(exists);
  try {
    const ca = [...(system ? readCertificates(system) : rootCertificates), ...paths.flatMap(readCertificates)];
    return createSecureContext({ ca });
  } catch (error) {
    throw new BbfetchError("invalid-certificates", `cannot read the certificate authorities: ${messageOf(error)}`, {
      hint: "check SSL_CERT_FILE, SSL_CERT_DIR and NODE_EXTRA_CA_CERTS",
    });
  }
}
