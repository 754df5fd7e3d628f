// What the checks of `verify` have in common.

/** One or more claims of a result, and the way to test them. */
export interface Check {
  readonly claims: readonly string[];
  /** Why they do not hold, or null if they do. Throws CannotTell or WorkLimitExceeded. Absent if there is no test. */
  readonly failure?: () => string | null;
}

/** A test has found the claim neither true nor false. */
export class CannotTell extends Error {}

export function check(claim: string, failure?: Check["failure"]): Check {
  return { claims: [claim], failure };
}

/** The cause with the names that it applies to, or null if there is none. */
export function naming(cause: string, names: readonly string[]): string | null {
  return names.length > 0 ? `${cause}: ${names.join(", ")}` : null;
}

/** Computes once, when first asked. An error is kept too, so that work that ran out is not spent again. */
export function once<T>(compute: () => T): () => T {
  let outcome: { value: T } | { error: unknown } | undefined;
  return () => {
    try {
      outcome ??= { value: compute() };
    } catch (error) {
      outcome = { error };
    }
    if ("error" in outcome) throw outcome.error;
    return outcome.value;
  };
}
