import { QQ } from "../arithmetic/rational.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import type { Executor } from "../tasks/executor.ts";
import { unflatten } from "./flatten.ts";
import { type LiftedBasis, type LiftOptions, liftSteps, runSteps, runStepsHere } from "./lift.ts";

function toPolynomials({ support, coefficients }: LiftedBasis, variables: readonly string[]): Polynomial[] {
  const values = coefficients.flatMap((line) =>
    line.split(" ").map((text) => {
      const [num, den = "1"] = text.split("/");
      return { num: BigInt(num), den: BigInt(den) };
    }),
  );
  return unflatten(support, values, QQ, variables);
}

/** Like `modularBasis`, over Q and in this thread. `maxWork` bounds the work for one prime. */
export function rationalBasis(polynomials: readonly Polynomial[], options: LiftOptions): Polynomial[] {
  return toPolynomials(
    runStepsHere(liftSteps(polynomials, options, { width: 1, forceFanOut: false })),
    options.variables,
  );
}

/** The same, with batches of primes and of coefficients as tasks. */
export async function liftBasis(
  polynomials: readonly Polynomial[],
  options: LiftOptions,
  executor: Executor,
): Promise<Polynomial[]> {
  return toPolynomials(await runSteps(liftSteps(polynomials, options, executor), executor), options.variables);
}
