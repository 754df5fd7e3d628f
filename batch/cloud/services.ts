// What the cloud executor needs from S3 and SQS, one request to a call. The fault simulation stands in at this level.

export type Condition = { readonly ifAbsent: true } | { readonly ifVersion: string };

export interface ObjectStore {
  get(key: string): Promise<{ readonly body: string; readonly version: string } | null>;
  /** False if the condition does not hold. */
  put(key: string, body: string, condition?: Condition): Promise<boolean>;
  /** A page may be short, or empty, and still have a `next`. */
  listPage(prefix: string, token?: string): Promise<{ readonly keys: readonly string[]; readonly next?: string }>;
  /** At most 1,000 keys. */
  remove(keys: readonly string[]): Promise<void>;
}

export type QueueName = "coordinator" | "tasks" | "largeTasks";

export interface Envelope {
  readonly body: string;
  readonly delaySeconds: number;
}

export interface MessageQueues {
  /** At most 10 messages. Returns those that were not sent. */
  sendBatch(queue: QueueName, envelopes: readonly Envelope[]): Promise<readonly Envelope[]>;
}

export interface Clock {
  /** In seconds. */
  now(): number;
  sleep(seconds: number): Promise<void>;
}

export interface Services {
  readonly store: ObjectStore;
  readonly queues: MessageQueues;
  readonly clock: Clock;
}

/** An outage, throttling or a broken connection. The request may or may not have taken effect. */
export class TransientError extends Error {
  override name = "TransientError";
}

/** AWS will not do what was asked, however often: most likely a permission is missing. */
export class RefusedError extends Error {
  override name = "RefusedError";
}
