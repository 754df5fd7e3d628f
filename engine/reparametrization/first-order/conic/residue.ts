import { Random } from "../../../algebra/arithmetic/random.ts";
import { QQ, rational } from "../../../algebra/arithmetic/rational.ts";
import { fieldOfDefinition, isIrreducible, randomPlane } from "../../../algebra/polynomial/factor/absolute.ts";
import { factor } from "../../../algebra/polynomial/factor/factor.ts";
import { variableOfLeastDegree } from "../../../algebra/polynomial/factor/squarefree.ts";
import { Polynomial, variablesOf } from "../../../algebra/polynomial/polynomial.ts";
import { resultant } from "../../../algebra/polynomial/resultant.ts";
import { CONSTANT, type Constants } from "../constants.ts";
import { residueRoots } from "./point.ts";
import { othersThan, type ReducedConic } from "./reduce.ts";

/** Where one coefficient vanishes, the conic is two lines, which a point over the function field tells apart. */
export interface Residue {
  readonly index: number;
  readonly prime: Polynomial;
  /** Minus the product of the other two coefficients: its square root separates the lines. */
  readonly value: Polynomial;
}

const ROOT = "#root";

export function residuesOf({ coefficients, primes }: ReducedConic): Residue[] {
  return primes.flatMap((list, index) => {
    const [j, k] = othersThan(index);
    return list.map((prime) => ({ index, prime, value: coefficients[j].mul(coefficients[k]).neg() }));
  });
}

export function isTrivialOver(constants: Constants, conic: ReducedConic, { index, prime }: Residue): boolean {
  return residueRoots(conic, index, prime, variableOfLeastDegree(prime), constants) !== null;
}

/**
 * For a residue that is not trivial over Q: a polynomial in CONSTANT over whose splitting field it becomes so, or null
 * if it is no square even with complex constants. Null is a proof, since a square stays one on a plane section that
 * meets the prime's zero set in smooth points. The root exists exactly if adjoining it doubles the components.
 */
export function splittingConstant({ prime, value }: Residue): Polynomial | null {
  const random = new Random(1);
  const main = variableOfLeastDegree(prime);
  const others = variablesOf([prime, value]).filter((name) => name !== main);
  for (let shift = 0; ; shift++) {
    const plane = randomPlane(others, [], random);
    const [curve, square] = [prime, value].map((polynomial) => polynomial.substitute(plane));
    if (curve.degreeIn(main) < prime.degreeIn(main) || !isIrreducible(curve) || square.divideExactly(curve)) continue;
    const root = Polynomial.variable(QQ, ROOT).sub(Polynomial.variable(QQ, main).scale(rational(shift)));
    const covers = factor(resultant(curve, root.pow(2).sub(square), main)).factors.filter((found) =>
      found.factor.variables.includes(ROOT),
    );
    if (covers.length > 1 || covers[0].multiplicity > 1) continue;
    const constant = fieldOfDefinition(covers[0].factor, ROOT, CONSTANT, random);
    return constant.totalDegree() > fieldOfDefinition(curve, main, CONSTANT, random).totalDegree() ? constant : null;
  }
}
