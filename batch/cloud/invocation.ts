import type { Progress, Reply, Settled } from "../outcome.ts";
import type { Call } from "../threads/protocol.ts";
import type { Cloud } from "./cloud.ts";
import type { QueueName } from "./services.ts";

export interface ComputeLimits {
  readonly timeoutSeconds: number;
  readonly memoryMegabytes: number;
  readonly signal: AbortSignal;
}

export interface ComputeOptions extends ComputeLimits {
  readonly width: number;
  readonly forceFanOut: boolean;
  readonly onProgress: (stage: string, partial: unknown) => void;
  readonly answer?: (call: Call) => Promise<Reply>;
}

/** Runs algebra where it can be stopped: on Lambda, in a supervised thread. */
export interface Compute {
  task(kind: string, input: unknown, limits: ComputeLimits): Promise<Settled>;
  job(kind: string, input: unknown, options: ComputeOptions): Promise<{ settled: Settled; progress: Progress }>;
}

export interface StackSettings {
  readonly engine: string;
  /** How many of a run's jobs are under way at once. */
  readonly window: number;
  /** After this long without a sign of life, work counts as lost. */
  readonly watchdogSeconds: number;
  readonly largeMegabytes: number;
}

/** One function at work on one message. */
export interface Invocation extends StackSettings {
  readonly cloud: Cloud;
  readonly compute: Compute;
  readonly id: string;
  readonly queue: QueueName | "deadLetters";
  readonly messageId: string;
  /** This one included. */
  readonly deliveries: number;
  /** The function's size. */
  readonly megabytes: number;
  secondsLeft(): number;
  /** Calls `beat` again and again, never two at once. The function that it returns waits for the last to end. */
  every(seconds: number, beat: () => Promise<void>): () => Promise<void>;
  /** Makes the message come back after so many seconds, unless it is handled. */
  redeliver(seconds: number): Promise<unknown>;
  notify(subject: string, text: string): Promise<void>;
}

/** Kept back for writing the result. */
const MARGIN_SECONDS = 15;
/** Kept back for Node, the SDK and the documents in flight. */
const MARGIN_MEGABYTES = 256;

/** The most memory that any of the stack's functions would give a job. */
export function memoryOnStack({ largeMegabytes }: StackSettings, asked: number | null): number {
  return Math.min(asked ?? Infinity, largeMegabytes - MARGIN_MEGABYTES);
}

/** The limits that were asked for, cut to what this invocation can give. */
export function limitsWithin(invocation: Invocation, seconds: number | null, megabytes: number | null) {
  return {
    timeoutSeconds: Math.min(seconds ?? Infinity, invocation.secondsLeft() - MARGIN_SECONDS),
    memoryMegabytes: Math.min(megabytes ?? Infinity, invocation.megabytes - MARGIN_MEGABYTES),
  };
}
