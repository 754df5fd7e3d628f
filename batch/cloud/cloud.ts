import { inParallel } from "../in-parallel.ts";
import { parseStored, STORED_FORMAT, type Stored } from "../stored-format.ts";
import type { Message } from "./messages.ts";
import {
  type Clock,
  type Condition,
  type Envelope,
  type QueueName,
  type Services,
  TransientError,
} from "./services.ts";

const FIRST_PAUSE_SECONDS = 0.1;
const LONGEST_PAUSE_SECONDS = 5;
/** Enough for a request that was only unlucky. A function is paid for while it waits, so by default it waits no more. */
const PATIENCE_SECONDS = 3;
const BATCH_MESSAGES = 10;
const BATCH_KEYS = 1000;

/** How many requests a caller keeps open at once. */
export const OPEN_REQUESTS = 16;

function chunks<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

/** The bucket and the queues, with versioned JSON, paging, batches and retries. It counts its requests. */
export class Cloud {
  readonly requests = { reads: 0, writes: 0, messages: 0 };
  readonly clock: Clock;
  /** The time that requests have waited between their tries. */
  secondsPaused = 0;
  readonly #services: Services;
  #patience: { readonly seconds: number; readonly signal?: AbortSignal } = { seconds: PATIENCE_SECONDS };

  constructor(services: Services) {
    this.#services = services;
    this.clock = services.clock;
  }

  /** Later requests are tried again for this long, or until the signal fires. */
  insist(seconds: number, signal?: AbortSignal): void {
    this.#patience = { seconds, signal };
  }

  async read<Document>(key: string): Promise<Document | null> {
    return (await this.readVersioned<Document>(key))?.document ?? null;
  }

  /** For a document that was written before anything could refer to it. */
  async readExisting<Document>(key: string): Promise<Document> {
    const document = await this.read<Document>(key);
    if (document === null) throw new Error(`${key} is missing from the bucket`);
    return document;
  }

  async readVersioned<Document>(key: string): Promise<{ document: Document; version: string } | null> {
    const found = await this.#request("reads", () => this.#services.store.get(key));
    return found && { document: parseStored<Document & Stored>(found.body, key), version: found.version };
  }

  /** False if the condition failed. That includes a write that took effect and was retried, so never rely on true. */
  write<Document extends object>(key: string, document: Document, condition?: Condition): Promise<boolean> {
    const body = JSON.stringify({ format: STORED_FORMAT, ...document });
    return this.#request("writes", () => this.#services.store.put(key, body, condition));
  }

  /** Writes a document unless one is there, and returns the one that stands. */
  async writeOnce<Document extends object>(key: string, document: Document): Promise<Document> {
    if (await this.write(key, document, { ifAbsent: true })) return document;
    // The one that was there may have expired since.
    return (await this.read<Document>(key)) ?? this.writeOnce(key, document);
  }

  async list(prefix: string, mostPages = Infinity): Promise<string[]> {
    const keys: string[] = [];
    let token: string | undefined;
    do {
      const page = await this.#request("writes", () => this.#services.store.listPage(prefix, token));
      keys.push(...page.keys);
      token = page.next;
    } while (token !== undefined && --mostPages > 0);
    return keys;
  }

  async remove(keys: readonly string[]): Promise<void> {
    for (const batch of chunks(keys, BATCH_KEYS))
      await this.#request("writes", () => this.#services.store.remove(batch));
  }

  /** Sends each message once for each of the delays. */
  async send(queue: QueueName, messages: readonly Message[], delays: readonly number[] = [0]): Promise<void> {
    const envelopes = messages.flatMap((message) =>
      delays.map((delaySeconds) => ({ body: JSON.stringify(message), delaySeconds })),
    );
    this.requests.messages += envelopes.length;
    await inParallel(chunks(envelopes, BATCH_MESSAGES), OPEN_REQUESTS, (batch) => {
      let unsent: readonly Envelope[] = batch;
      return this.#retrying(async () => {
        unsent = await this.#services.queues.sendBatch(queue, unsent);
        if (unsent.length > 0) throw new TransientError(`${unsent.length} messages were not accepted`);
      });
    });
  }

  #request<Output>(kind: "reads" | "writes", request: () => Promise<Output>): Promise<Output> {
    this.requests[kind]++;
    return this.#retrying(request);
  }

  async #retrying<Output>(request: () => Promise<Output>): Promise<Output> {
    for (let pause = FIRST_PAUSE_SECONDS, paused = 0; ; pause = Math.min(2 * pause, LONGEST_PAUSE_SECONDS)) {
      try {
        return await request();
      } catch (error) {
        const { seconds, signal } = this.#patience;
        if (!(error instanceof TransientError) || paused >= seconds || signal?.aborted) throw error;
        paused += pause;
        this.secondsPaused += pause;
        await this.clock.sleep(pause);
      }
    }
  }
}
