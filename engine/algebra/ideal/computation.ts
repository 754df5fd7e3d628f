// Tasks are synchronous and cannot start tasks. So the algorithms here are generators that yield the steps which
// could be split, and one driver runs them inside a task while the other hands them to an executor.
import type { Executor } from "../../executor.ts";

/** Both ways must give the same value. */
export interface Step<Value> {
  /** Whether there is enough work to pay for tasks. */
  readonly isHeavy: boolean;
  inline(): Value;
  split(executor: Executor): Promise<Value>;
}

export type Computation<Result> = Generator<Step<unknown>, Result, unknown>;

export function* perform<Value>(step: Step<Value>): Computation<Value> {
  return (yield step) as Value;
}

export function computeInline<Result>(computation: Computation<Result>): Result {
  let state = computation.next();
  while (!state.done) state = computation.next(state.value.inline());
  return state.value;
}

export async function computeWith<Result>(executor: Executor, computation: Computation<Result>): Promise<Result> {
  let state = computation.next();
  while (!state.done) {
    const step = state.value;
    const splits = executor.forceFanOut || (step.isHeavy && executor.width > 1);
    state = computation.next(splits ? await step.split(executor) : step.inline());
  }
  return state.value;
}
