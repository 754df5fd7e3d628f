// A condition is its own indicator function: a polynomial in tests that are 0 or 1, and so of degree one in each.
// Written this way, a piece that can never apply has the weight 0, and conditions that agree share their inputs.
import { compareRationals, type Rational } from "../../algebra/arithmetic/rational.ts";
import { InputError } from "../../errors.ts";

export interface Test {
  readonly id: number;
  /** Present if the test is `time > origin + delay`. With the same origin, a later test implies an earlier one. */
  readonly threshold?: { readonly origin: string; readonly delay: Rational };
  /** Present if the test is that a formula equals a number. Two such tests of the same formula exclude each other. */
  readonly subject?: string;
}

interface Term<T> {
  readonly coefficient: number;
  readonly tests: readonly T[];
}

export type Condition<T extends Test> = readonly Term<T>[];

export const NEVER = [];
export const ALWAYS = [{ coefficient: 1, tests: [] }];

const MAX_TERMS = 4096;

export const keyOfTests = (tests: readonly Test[]) => tests.map(({ id }) => id).join();

function collected<T extends Test>(terms: readonly Term<T>[]): Condition<T> {
  const like = new Map<string, Term<T>>();
  for (const { coefficient, tests } of terms) {
    const key = keyOfTests(tests);
    like.set(key, { coefficient: coefficient + (like.get(key)?.coefficient ?? 0), tests });
  }
  return [...like.values()].filter(({ coefficient }) => coefficient !== 0);
}

function withoutImplied<T extends Test>(tests: readonly T[]): T[] {
  const isImplied = ({ threshold }: T) =>
    threshold &&
    tests.some(
      ({ threshold: other }) =>
        other?.origin === threshold.origin && compareRationals(other.delay, threshold.delay) > 0,
    );
  return [...new Set(tests)].filter((test) => !isImplied(test)).sort((a, b) => a.id - b.id);
}

function canAllHold(tests: readonly Test[]): boolean {
  const subjects = tests.flatMap(({ subject }) => subject ?? []);
  return new Set(subjects).size === subjects.length;
}

/** `a` but not `b`, where `b` implies `a`. */
export function without<T extends Test>(a: Condition<T>, b: Condition<T>): Condition<T> {
  return collected([...a, ...b.map(({ coefficient, tests }) => ({ coefficient: -coefficient, tests }))]);
}

export function not<T extends Test>(a: Condition<T>): Condition<T> {
  return without(ALWAYS, a);
}

export function and<T extends Test>(a: Condition<T>, b: Condition<T>): Condition<T> {
  if (a.length * b.length > MAX_TERMS) {
    throw new InputError("unsupported", `a condition has more cases than the limit of ${MAX_TERMS}`);
  }
  return collected(
    a.flatMap((left) =>
      b
        .map((right) => ({
          coefficient: left.coefficient * right.coefficient,
          tests: withoutImplied([...left.tests, ...right.tests]),
        }))
        .filter(({ tests }) => canAllHold(tests)),
    ),
  );
}

export function or<T extends Test>(a: Condition<T>, b: Condition<T>): Condition<T> {
  return not(and(not(a), not(b)));
}

export function xor<T extends Test>(a: Condition<T>, b: Condition<T>): Condition<T> {
  return without(or(a, b), and(a, b));
}
