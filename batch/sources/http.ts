import { setTimeout as sleep } from "node:timers/promises";
import { MAX_FILE_BYTES } from "./disk.ts";

const ATTEMPTS = 5;
/** BioModels has taken more than 25 s over a search. */
const REQUEST_MILLISECONDS = 120_000;
const MAX_WAIT_MILLISECONDS = 60_000;

const mayPass = (status: number) => status >= 500 || status === 408 || status === 429;

/** Gets a URL, following redirects. Tries again after a broken connection, a passing fault, or a body that `accept` throws on. */
export async function fetchWithRetries<T>(url: string, accept: (body: Buffer) => T, firstWait = 1000): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    let wait = firstWait * 2 ** (attempt - 1);
    let isLast = attempt === ATTEMPTS;
    try {
      const response = await fetch(url, { signal: AbortSignal.timeout(REQUEST_MILLISECONDS) });
      if (response.ok) return accept(await bodyOf(response));
      await response.body?.cancel();
      isLast ||= !mayPass(response.status);
      wait = Math.max(wait, 1000 * (Number(response.headers.get("retry-after")) || 0));
      throw new Error(`HTTP status ${response.status}`);
    } catch (error) {
      const { message, cause } = error as Error;
      if (isLast) throw new Error(`${(cause instanceof Error && cause.message) || message} (${url})`);
    }
    await sleep(Math.min(wait, MAX_WAIT_MILLISECONDS));
  }
}

async function bodyOf(response: Response): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > MAX_FILE_BYTES) throw new Error(`the reply is larger than ${MAX_FILE_BYTES / 2 ** 20} MB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
