import type { Job } from "../job.js";
import type { Chunks } from "../source.js";

/**
 * The output of a quick decoder that cannot read everything. If it fails, a thorough one starts from the beginning and
 * takes over where the first stopped, so the verdict on a damaged file is always the thorough one's.
 */
export async function* withFallback(quick: Chunks, thorough: () => Chunks, job: Job): AsyncGenerator<Buffer, void> {
  let delivered = 0;
  try {
    for await (const chunk of quick) {
      delivered += chunk.length;
      yield chunk;
    }
    return;
  } catch {
    job.signal?.throwIfAborted();
  }
  for await (const chunk of thorough()) {
    yield chunk.subarray(Math.min(delivered, chunk.length));
    delivered = Math.max(0, delivered - chunk.length);
  }
}
