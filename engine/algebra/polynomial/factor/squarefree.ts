import { contentIn, gcdWithCofactors } from "../gcd.ts";
import { normalize } from "../normalize.ts";
import type { Polynomial } from "../polynomial.ts";
import type { Factor } from "./factorization.ts";

/** Yun's algorithm, in characteristic 0: the squarefree parts of the factors in which `name` occurs. */
export function squarefreePartsIn<T>(primitive: Polynomial<T>, name: string): Factor<T>[] {
  const parts: Factor<T>[] = [];
  let step = gcdWithCofactors(primitive, primitive.derivative(name));
  for (let multiplicity = 1; step.left.degreeIn(name) > 0; multiplicity++) {
    step = gcdWithCofactors(step.left, step.right.sub(step.left.derivative(name)));
    if (!step.gcd.isConstant()) parts.push({ factor: normalize(step.gcd), multiplicity });
  }
  return parts;
}

/** Squarefree, pairwise coprime parts. Two of them may have the same multiplicity. */
export function squarefreeDecomposition<T>(polynomial: Polynomial<T>): Factor<T>[] {
  if (polynomial.isConstant()) return [];
  const name = variableOfLeastDegree(polynomial);
  const content = contentIn(polynomial, [name]);
  return [...squarefreeDecomposition(content), ...squarefreePartsIn(polynomial.quotient(content), name)];
}

export function variableOfLeastDegree<T>({ variables, degrees }: Polynomial<T>): string {
  return variables[degrees.indexOf(Math.min(...degrees))];
}
