import type { Field } from "../../arithmetic/field.ts";
import { randomPrimeField } from "../../arithmetic/prime-field.ts";
import type { Random } from "../../arithmetic/random.ts";
import { QQ, rational } from "../../arithmetic/rational.ts";
import { gcd } from "../gcd.ts";
import { linearRelations } from "../linear-relations.ts";
import { normalize } from "../normalize.ts";
import { Polynomial } from "../polynomial.ts";
import { resultant } from "../resultant.ts";
import { factor } from "./factor.ts";

const SECOND = "#section";
const SECTION_RANGE = 200;

/**
 * For a polynomial in x and at most one more variable, irreducible over Q: the minimal polynomial, in `name`, of the
 * field over which one of its complex factors is defined. Its degree is the number of those factors.
 */
export function fieldOfDefinition(irreducible: Polynomial, x: string, name: string, random: Random): Polynomial {
  const f = normalize(irreducible);
  const y = f.variables.find((variable) => variable !== x);
  if (y === undefined) return f.rename(new Map([[x, name]]));
  const generator = Polynomial.variable(QQ, name);
  const field = randomPrimeField(random);
  const image = f.mapCoefficients(field, (value) => field.fromRational(value));
  if (image.termCount === f.termCount && closedForms(field, image, x, y).length === 1) return generator;

  // On each complex component g/f_x is a constant, and for most g these constants differ.
  const forms = closedForms(QQ, f, x, y);
  for (let attempt = 0; ; attempt++) {
    const g =
      forms[attempt] ??
      Polynomial.sum(
        QQ,
        forms.map((form) => form.scale(rational(random.below(attempt + 2)))),
      );
    const at = new Map([[y, rational(attempt)]]);
    const fibre = f.specialize(at);
    const slope = fibre.derivative(x);
    if (fibre.degreeIn(x) < f.degreeIn(x) || !gcd(fibre, slope).isConstant()) continue;
    const [found] = factor(resultant(fibre, g.specialize(at).sub(generator.mul(slope)), x)).factors;
    if (found.factor.totalDegree() === forms.length) return found.factor;
  }
}

/** The g for which some (g dx + h dy)/f is closed: one for each complex factor of f (Ruppert; Gao 2003). */
function closedForms<T>(field: Field<T>, f: Polynomial<T>, x: string, y: string): Polynomial<T>[] {
  const [m, n] = [f.degreeIn(x), f.degreeIn(y)];
  const monomials = (width: number, height: number) =>
    Array.from({ length: width * height }, (_, k) =>
      Polynomial.variable(field, x, k % width).mul(Polynomial.variable(field, y, Math.floor(k / width))),
    );
  const [gs, hs] = [monomials(m, n + 1), monomials(m + 1, n)];
  const columns = [
    ...hs.map((h) => h.mul(f.derivative(x)).sub(f.mul(h.derivative(x)))),
    ...gs.map((g) => f.mul(g.derivative(y)).sub(g.mul(f.derivative(y)))),
  ];
  return linearRelations(field, columns).map((relation) =>
    Polynomial.sum(
      field,
      gs.map((g, k) => g.scale(relation[hs.length + k])),
    ),
  );
}

/** A substitution that restricts to a random plane, on which the `moving` variables share one coordinate. */
export function randomPlane(
  moving: readonly string[],
  fixed: readonly string[],
  random: Random,
): Map<string, Polynomial> {
  const number = () => Polynomial.constant(QQ, rational(1 + random.below(SECTION_RANGE)));
  const second = Polynomial.variable(QQ, SECOND);
  return new Map([
    ...moving.map((name, k) => [name, k === 0 ? second : second.mul(number()).add(number())] as const),
    ...fixed.map((name) => [name, number()] as const),
  ]);
}

export function isIrreducible(polynomial: Polynomial): boolean {
  const { factors } = factor(polynomial);
  return factors.length === 1 && factors[0].multiplicity === 1;
}
