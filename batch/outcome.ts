import { ExponentOverflow } from "../engine/algebra/kernel/instance.ts";
import { KernelOutOfMemory } from "../engine/algebra/kernel/memory.ts";
import { InputError, type Place, WorkLimitExceeded } from "../engine/errors.ts";

export type Limit = "time" | "memory" | "budget" | "cancelled";

/** An error as JSON, to cross threads and machines. `toError` gives it its class back, so `instanceof` still works. */
export type Failure =
  | { readonly cause: "limit"; readonly limit: Limit }
  | {
      readonly cause: "input";
      readonly status: InputError["status"];
      readonly message: string;
      readonly place?: Place;
      /** The parts of the message. Failures that an earlier release stored lack them. */
      readonly detail?: string;
      readonly origin?: string;
    }
  | { readonly cause: "work"; readonly message: string; readonly isOverflow?: boolean }
  | { readonly cause: "fault"; readonly message: string; readonly stack?: string };

/** How a task ended. */
export type Settled<Value = unknown> = { readonly value: Value } | { readonly failure: Failure };

/** The answer to a map or a race. `faults` are the contenders that crashed. */
export type Reply = Settled & { readonly faults?: readonly { readonly kind: string; readonly message: string }[] };

/** How far a job has come. `partial` is the last one that it reported. */
export interface Progress<Output = unknown> {
  readonly stage: string | null;
  readonly partial?: Output;
}

/** How a job ended. */
export type JobOutcome<Output> =
  | { readonly status: "done"; readonly output: Output }
  | ({ readonly status: "stopped"; readonly limit: Limit } & Progress<Output>)
  | ({ readonly status: "failed"; readonly error: Error } & Progress<Output>);

/** What an executor throws into a job when one of its tasks hit a limit. */
class LimitReached extends Error {
  constructor(readonly limit: Limit) {
    super(`a task was stopped: ${limit}`);
  }
}

export function stoppedBy(limit: Limit): { readonly failure: Failure } {
  return { failure: { cause: "limit", limit } };
}

export function fault(message: string): { readonly failure: Failure } {
  return { failure: { cause: "fault", message } };
}

/** V8 has no type or code for a failed or oversized allocation: it throws a RangeError with one of these messages. */
const ALLOCATION_FAILED =
  /allocation failed|out of memory|could not allocate|maximum (size|memory|BigInt)|invalid string length|unable to grow/i;

function isOutOfMemory(error: Error): boolean {
  if ("code" in error && error.code === "ERR_WORKER_OUT_OF_MEMORY") return true;
  return error instanceof KernelOutOfMemory || (error instanceof RangeError && ALLOCATION_FAILED.test(error.message));
}

export function toFailure(error: unknown): Failure {
  if (!(error instanceof Error)) return { cause: "fault", message: String(error) };
  const { message, stack } = error;
  if (error instanceof LimitReached) return { cause: "limit", limit: error.limit };
  if (error instanceof InputError) {
    const { status, place, detail, origin } = error;
    return { cause: "input", status, message, place, detail, origin };
  }
  if (error instanceof ExponentOverflow) return { cause: "work", message, isOverflow: true };
  if (error instanceof WorkLimitExceeded) return { cause: "work", message };
  return isOutOfMemory(error) ? { cause: "limit", limit: "memory" } : { cause: "fault", message, stack };
}

export function toError(failure: Failure): Error {
  switch (failure.cause) {
    case "limit":
      return new LimitReached(failure.limit);
    case "input": {
      const { status, message, detail = message, place, origin } = failure;
      return Object.assign(new InputError(status, detail, place, origin), { message });
    }
    case "work":
      if (failure.isOverflow) return new ExponentOverflow();
      return Object.assign(new WorkLimitExceeded(""), { message: failure.message });
    case "fault":
      return Object.assign(new Error(failure.message), failure.stack === undefined ? {} : { stack: failure.stack });
  }
}

export function unwrap<Value>(settled: Settled<Value>): Value {
  if ("failure" in settled) throw toError(settled.failure);
  return settled.value;
}

export function limitOf(settled: Settled): Limit | null {
  return "failure" in settled && settled.failure.cause === "limit" ? settled.failure.limit : null;
}

export function isWin(settled: Settled): boolean {
  return "value" in settled && settled.value !== null;
}

/** The end of a race that nobody won. Using up the allowed work is giving up; any other failure is passed on. */
export function lostRace(ends: readonly Settled[]): Settled {
  return ends.find((end) => "failure" in end && end.failure.cause !== "work") ?? { value: null };
}

/** The answer to a race, given the ends of those contenders that have one: the first win, or else the loss. */
export function endOfRace(kinds: readonly string[], ends: readonly (Settled | undefined)[]): Reply {
  const ended = ends.filter((end) => end !== undefined);
  const faults = kinds.flatMap((kind, index) => {
    const end = ends[index];
    return end && "failure" in end && end.failure.cause === "fault" ? [{ kind, message: end.failure.message }] : [];
  });
  return { ...(ended.find(isWin) ?? lostRace(ended)), ...(faults.length > 0 && { faults }) };
}

/** The end of a map: its first failure, or all its values. */
export function joinAll(ends: readonly Settled[]): Settled {
  return ends.find((end) => "failure" in end) ?? { value: ends.map(unwrap) };
}

export function toJobOutcome<Output>(settled: Settled, progress: Progress): JobOutcome<Output> {
  const reached = { stage: progress.stage, partial: progress.partial as Output | undefined };
  if ("value" in settled) return { status: "done", output: settled.value as Output };
  if (settled.failure.cause === "limit") return { status: "stopped", limit: settled.failure.limit, ...reached };
  return { status: "failed", error: toError(settled.failure), ...reached };
}
