// What the checks of `verify` have in common.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { analyseLocally } from "../../identifiability/local/analyse.ts";
import type { Expression } from "../../model/types.ts";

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

export interface Span {
  /** How many of the functions are independent, given the known names. */
  readonly rank: number;
  /** Whether the functions and the known names leave this one finitely many values. */
  pins(name: string): boolean;
}

/** What some functions of the parameters determine locally. They need not be rational. */
export function spanOf(functions: readonly Expression[], known: readonly string[], random: Random): Span {
  // Most functions of a large model are plain names, which need no column.
  const plain = functions.flatMap((f) => (f.kind === "symbol" && !known.includes(f.name) ? f.name : []));
  const given = new Set([...known, ...plain]);
  const outputs = new Map(functions.flatMap((f, index) => (f.kind === "symbol" ? [] : [[`#${index}`, f] as const])));
  const model = { states: new Map(), outputs, inputs: [], known: [...given] };
  const { parameters, transcendenceDegree } = analyseLocally(model, random);
  const counted = [...parameters.keys()].filter((name) => given.has(name));
  return {
    rank: transcendenceDegree - counted.length + new Set(plain).size,
    pins: (name) => given.has(name) || parameters.get(name) === true,
  };
}
