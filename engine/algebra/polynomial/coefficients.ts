import { QQ } from "../arithmetic/rational.ts";
import { Polynomial } from "./polynomial.ts";
import { RationalFunction } from "./rational-function.ts";

export interface Coefficients {
  readonly coefficients: readonly RationalFunction[];
  /** The function with other values for its coefficients. */
  rebuild(values: readonly RationalFunction[]): RationalFunction;
}

/**
 * A function as a quotient of polynomials in `names`, scaled so that one coefficient below the line is 1. If it is
 * invariant under a change that leaves `names` alone, so is each coefficient.
 */
export function coefficientsIn(f: RationalFunction, names: readonly string[]): Coefficients {
  const used = names.filter((name) => f.variables.includes(name));
  if (used.length === 0) return { coefficients: [f], rebuild: ([value]) => value };
  const above = f.numerator.collect(used);
  const [unit, ...below] = f.denominator
    .collect(used)
    .sort((a, b) => a.coefficient.termCount - b.coefficient.termCount);
  const monomial = ({ exponents }: { exponents: ArrayLike<number> }) =>
    RationalFunction.of(Polynomial.fromTerms(QQ, used, [{ exponents, coefficient: QQ.one }]));
  return {
    coefficients: [...above, ...below].map(({ coefficient }) => RationalFunction.of(coefficient, unit.coefficient)),
    rebuild(values) {
      const terms = [...above, ...below].map((term, index) => values[index].mul(monomial(term)));
      const numerator = terms.slice(0, above.length).reduce((total, term) => total.add(term));
      return numerator.div(terms.slice(above.length).reduce((total, term) => total.add(term), monomial(unit)));
    },
  };
}
