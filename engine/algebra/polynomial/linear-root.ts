import type { Polynomial } from "./polynomial.ts";
import { RationalFunction } from "./rational-function.ts";

/** The value of `name` at which a polynomial of degree 1 in it vanishes. */
export function linearRoot<T>(linear: Polynomial<T>, name: string): RationalFunction<T> {
  const [constant, slope] = linear.coefficientsIn(name);
  return RationalFunction.of(constant.neg(), slope);
}
