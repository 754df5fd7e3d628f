import type { AlgebraicExtension } from "../algebraic-extension.ts";
import { contentIn, gcd } from "../gcd.ts";
import { Polynomial } from "../polynomial.ts";
import { resultant } from "../resultant.ts";
import type { Univariate } from "../univariate.ts";
import { completeFactorization, type Factor, type Factorization, type Factorizer } from "./factorization.ts";
import { squarefreeDecomposition, variableOfLeastDegree } from "./squarefree.ts";

/**
 * The monic irreducible factors over a simple extension, by Trager's method. `factorOverBase` is `factor` for a number
 * field and `factorOverFractions` for an extension of Q(h); in a tower it is this function for the floor below.
 */
export function factorOverExtension<T>(
  polynomial: Polynomial<Univariate<T>>,
  extension: AlgebraicExtension<T>,
  factorOverBase: Factorizer<T>,
): Factorization<Univariate<T>> {
  if (polynomial.isZero()) throw new RangeError("zero has no factorization");
  const monic = polynomial.monic();
  // Factors over the base are cheap, and leave smaller norms.
  const parts: Factor<Univariate<T>>[] = monic.coefficients.every(({ length }) => length === 1)
    ? factorOverBase(extension.exposeGenerator(monic)).factors.map(({ factor, multiplicity }) => ({
        factor: extension.absorbGenerator(factor),
        multiplicity,
      }))
    : squarefreeDecomposition(monic);
  const factors = parts.flatMap(({ factor, multiplicity }) =>
    factorSquarefree(factor, extension, factorOverBase).map((found) => ({ factor: found.monic(), multiplicity })),
  );
  return completeFactorization(polynomial, factors);
}

function factorSquarefree<T>(
  polynomial: Polynomial<Univariate<T>>,
  extension: AlgebraicExtension<T>,
  factorOverBase: Factorizer<T>,
): Polynomial<Univariate<T>>[] {
  if (extension.degree === 1 || polynomial.totalDegree() === 1) return [polynomial];
  const main = variableOfLeastDegree(polynomial);
  const content = contentIn(polynomial, [main]);
  if (!content.isConstant()) {
    return [content, polynomial.quotient(content)].flatMap((part) => factorSquarefree(part, extension, factorOverBase));
  }
  if (polynomial.degreeIn(main) === 1) return [polynomial];

  const minimal = extension.ring.toPolynomial(extension.modulus, extension.name);
  const shift = (a: Polynomial<Univariate<T>>, steps: number) => {
    const offset = Polynomial.constant(a.field, extension.mul(extension.generator, extension.fromInteger(steps)));
    return a.substitute(new Map([[main, Polynomial.variable(a.field, main).add(offset)]]));
  };
  // The norm is squarefree for all but finitely many shifts, and then its factors are the norms of the factors.
  for (let steps = polynomial.coefficients.every(({ length }) => length === 1) ? 1 : 0; ; steps++) {
    let rest = shift(polynomial, steps);
    const { factors } = factorOverBase(resultant(minimal, extension.exposeGenerator(rest), extension.name));
    if (factors.some(({ multiplicity }) => multiplicity > 1)) continue;
    const found = factors.slice(0, -1).map(({ factor }) => {
      const divisor = gcd(rest, extension.absorbGenerator(factor));
      rest = rest.quotient(divisor);
      return divisor;
    });
    return [...found, rest].map((divisor) => shift(divisor, -steps));
  }
}
