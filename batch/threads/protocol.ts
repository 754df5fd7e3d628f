import type { Reply, Settled } from "../outcome.ts";

/** A call of the executor, with tasks named by their kind. */
export type Call =
  | { readonly type: "map"; readonly kind: string; readonly inputs: readonly unknown[]; readonly canWait?: boolean }
  | {
      readonly type: "race";
      readonly kinds: readonly string[];
      readonly input: unknown;
      readonly longShots?: readonly string[];
    };

export type CallOf<Type extends Call["type"]> = Extract<Call, { readonly type: Type }>;

/** No task fills memory this fast. It bounds the time for which work may run unmeasured. */
export const MEGABYTES_PER_MILLISECOND = 6;

/** A task of a first try at the same job. One with no end took too long there, or failed. */
export interface EarlierTask {
  readonly kind: string;
  readonly input: unknown;
  readonly end?: { readonly value: unknown };
}

export interface JobOrder {
  readonly type: "job";
  readonly kind: string;
  readonly input: unknown;
  readonly width: number;
  readonly forceFanOut: boolean;
  /** A replay passes a call on whole or not at all, and every race, so that its calls do not depend on timing. */
  readonly isReplay: boolean;
  readonly earlier?: readonly EarlierTask[];
}

export type Order = JobOrder | { readonly type: "task"; readonly kind: string; readonly input: unknown };

export type ToThread = Order | { readonly type: "reply"; readonly id: number; readonly settled: Reply };

export type Report =
  | { readonly type: "progress"; readonly stage: string; readonly partial: unknown }
  | { readonly type: "meanwhile"; readonly kind: string; readonly input: unknown }
  | { readonly type: "call"; readonly id: number; readonly call: Call }
  | { readonly type: "cancel"; readonly id: number };

export type FromThread = Report | { readonly type: "end"; readonly settled: Settled };

/** A worker thread of Node or a Web Worker, as its supervisor sees it. */
export interface Runner {
  run(order: Order, onReport?: (report: Report) => void): Promise<Settled>;
  reply(id: number, reply: Reply): void;
  pause(): void;
  resume(): void;
  /** Ends the thread. The order that it was running ends as `settled`. */
  kill(settled: Settled): void;
}

export interface Pool<R extends Runner = Runner> {
  take(limitMegabytes: number): R;
  giveBack(runner: R): void;
  /** For the end of a job. */
  dropLargeThreads(): void;
  /**
   * Keeps a job's own thread and those at work for it under a memory limit, by ending ones that are at work.
   * Returns the function that ends the watch.
   */
  guard(limitMegabytes: number, own: R, working: () => readonly R[]): () => void;
}

/** The first message of a worker thread of Node. */
export interface Loaded {
  readonly type: "loaded";
}

export interface ThreadData {
  readonly cells: Int32Array;
  readonly limitMegabytes: number;
}

/** The cells of the Int32Array that a thread shares with its supervisor. */
export const GATE = 0;
export const MEGABYTES = 1;
/** 1 from when an interruption is asked for until the thread has left its checkpoint, and while it boots. */
export const INTERRUPTED = 2;
/** 1 while the thread runs a slice of work, whose end would be lost if it came during a checkpoint. */
export const IN_SLICE = 3;
export const CELLS = 4;
/** The values of GATE. */
export const OPEN = 0;
export const CLOSED = 1;

/** The global function that a thread runs when it is interrupted. */
export const CHECKPOINT = "hypercircleCheckpoint";
