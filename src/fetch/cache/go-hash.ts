import { createHash } from "node:crypto";
import { Open } from "unzipper";

/** A line for each member, or undefined if the file is not a sound zip. */
async function zipListing(path: string, signal: AbortSignal): Promise<string | undefined> {
  try {
    const { files } = await Open.file(path);
    let listing = "";
    for (const member of files.sort((a, b) => Buffer.compare(a.pathBuffer, b.pathBuffer))) {
      const hash = createHash("sha256");
      for await (const chunk of member.stream()) {
        signal.throwIfAborted();
        hash.update(chunk as Buffer);
      }
      listing += `${hash.digest("hex")}  ${member.path}\n`;
    }
    return listing;
  } catch {
    signal.throwIfAborted();
    return undefined;
  }
}

/** The `h1:` hash of `go.sum`, in hexadecimal. Whatever is not a module's zip is taken for a lone `go.mod`. */
export async function goModuleHash(path: string, sha256: string, signal: AbortSignal): Promise<string> {
  const listing = (await zipListing(path, signal)) ?? `${sha256}  go.mod\n`;
  return createHash("sha256").update(listing).digest("hex");
}
