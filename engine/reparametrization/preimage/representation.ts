// The rational univariate representation of a finite set of points (Rouillier 1999), reconstructed from prime fields.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { rowReduce } from "../../algebra/arithmetic/linear-algebra.ts";
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, rational, splitContent } from "../../algebra/arithmetic/rational.ts";
import { ChineseRemainders } from "../../algebra/arithmetic/reconstruction.ts";
import { modularBasis } from "../../algebra/groebner/modular.ts";
import { flattenBasis, QuotientShape } from "../../algebra/groebner/quotient.ts";
import { reduceModulo } from "../../algebra/polynomial/modular.ts";
import { normalize } from "../../algebra/polynomial/normalize.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { type Univariate, UnivariateRing } from "../../algebra/polynomial/univariate.ts";
import { WorkLimitExceeded } from "../../errors.ts";

/** The exact check of the representation takes minutes beyond these. */
const MAX_SOLUTIONS = 256;
const MAX_PRIMES = 4096;
/** Each attempt doubles the range of the linear form, and so halves the chance that it fails to separate. */
const ATTEMPTS = 12;
const PRIMITIVE = "#primitive";

/** Each root of the squarefree `polynomial` is one solution, in which a variable is its numerator over `denominator`. */
export interface Representation {
  readonly polynomial: Polynomial;
  readonly numerators: readonly Polynomial[];
  readonly denominator: Polynomial;
}

/** For equations with finitely many complex solutions, at least one. All coefficients of the answer are integers. */
export function represent(
  equations: readonly Polynomial[],
  variables: readonly string[],
  random: Random,
): Representation {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    // A variable of our own, such as the inverse of a denominator, is a function of the others.
    const form = variables.map((name) => (name.startsWith("#") ? 0 : 1 + random.below(variables.length << attempt)));
    const representation = reconstruct(equations, variables, form, random);
    if (representation) return representation;
  }
  throw new WorkLimitExceeded("telling the solutions apart");
}

/** Null if the linear form does not separate the solutions, or if a prime was unlucky. */
function reconstruct(
  equations: readonly Polynomial[],
  variables: readonly string[],
  form: readonly number[],
  random: Random,
): Representation | null {
  const remainders = new ChineseRemainders();
  for (let count = 1, nextTry = 2; count <= MAX_PRIMES; count++) {
    const field = randomPrimeField(random);
    if (remainders.modulus % BigInt(field.prime) === 0n) continue;
    const image = representModulo(equations, variables, form, field);
    if (!image || (count > 1 && image.length !== remainders.residues.length)) return null;
    remainders.add(field, image);
    if (count < nextTry) continue;
    nextTry = Math.ceil(count * 1.5);
    const coefficients = remainders.rationals();
    if (!coefficients) continue;

    const { integers } = splitContent([QQ.one, ...coefficients]);
    const [leading, ...rest] = integers.map((value) => rational(value));
    const degree = rest.length / (variables.length + 1);
    const row = (index: number) => rest.slice(index * degree, (index + 1) * degree);
    const ring = new UnivariateRing(QQ);
    const polynomial = ring.toPolynomial([...row(0), leading], PRIMITIVE);
    const candidate = {
      polynomial,
      numerators: variables.map((_, index) => ring.toPolynomial(ring.trim(row(index + 1)), PRIMITIVE)),
      denominator: polynomial.derivative(PRIMITIVE),
    };
    if (equations.every((equation) => satisfies(candidate, equation, variables))) return candidate;
  }
  throw new WorkLimitExceeded("solving for the old parameters");
}

function satisfies(
  { polynomial, numerators, denominator }: Representation,
  equation: Polynomial,
  variables: readonly string[],
) {
  const degree = equation.totalDegree();
  const terms = normalize(equation)
    .terms(variables)
    .map(({ coefficient, exponents }) => {
      const filling = denominator.pow(degree - exponents.reduce((total, exponent) => total + exponent, 0));
      return numerators.reduce(
        (term, numerator, index) => term.mul(numerator.pow(exponents[index])),
        filling.scale(coefficient),
      );
    });
  return Polynomial.sum(QQ, terms).divideExactly(normalize(polynomial)) !== null;
}

/** The monic polynomial without its leading term, then each numerator over its derivative, all of one length. */
function representModulo(
  equations: readonly Polynomial[],
  variables: readonly string[],
  form: readonly number[],
  field: PrimeField,
): number[] | null {
  const ring = new UnivariateRing(field);
  const squarefree = (f: Univariate<number>) => ring.divide(f, ring.gcd(f, ring.derivative(f))).quotient;
  let basis: Polynomial<number>[];
  try {
    const reduced = equations.map((equation) => reduceModulo(equation, field));
    basis = modularBasis(reduced, field, { variables });
  } catch (error) {
    if (error instanceof DivisionByZero) return null;
    throw error;
  }
  let powers = powersOf(form, basis, variables, field);
  if (!powers.coordinates || squarefree(powers.minimal).length < powers.minimal.length) {
    // Seidenberg's lemma: with a squarefree polynomial in each variable, the ideal is radical.
    const eliminants = variables.map((name) => {
      const unit = variables.map((other) => Number(other === name));
      return ring.toPolynomial(squarefree(powersOf(unit, basis, variables, field).minimal), name);
    });
    powers = powersOf(form, modularBasis([...basis, ...eliminants], field, { variables }), variables, field);
  }
  const { minimal, coordinates } = powers;
  if (!coordinates) return null;
  const numerators = coordinates.map((value) =>
    ring.remainder(ring.mul(ring.trim(value), ring.derivative(minimal)), minimal),
  );
  return [minimal, ...numerators].flatMap((row) => minimal.slice(1).map((_, k) => row[k] ?? 0));
}

/** The minimal polynomial of a linear form, and the variables as polynomials in it if its powers span the quotient. */
function powersOf(
  form: readonly number[],
  basis: readonly Polynomial<number>[],
  variables: readonly string[],
  field: PrimeField,
): { minimal: number[]; coordinates: number[][] | null } {
  const flat = flattenBasis(basis, field, { variables });
  const shape = new QuotientShape(flat);
  if (shape.degree > MAX_SOLUTIONS) {
    throw new WorkLimitExceeded(
      `a group of parameters with ${shape.degree} complex solutions (the limit is ${MAX_SOLUTIONS})`,
    );
  }
  const { one, multiplyByVariable } = shape.algebra(field, flat.coefficients);
  const columns = [one];
  while (columns.length <= shape.degree) {
    const next = new Int32Array(shape.degree);
    for (const [variable, weight] of form.entries()) {
      if (weight === 0) continue;
      const product = multiplyByVariable(columns[columns.length - 1], variable);
      for (let row = 0; row < next.length; row++) next[row] = field.add(next[row], field.mul(weight, product[row]));
    }
    columns.push(next);
  }
  columns.push(...variables.map((_, variable) => multiplyByVariable(one, variable)));
  const { rows, pivots } = rowReduce(
    field,
    Array.from(one, (_, row) => columns.map((column) => column[row])),
  );
  const degree = pivots.filter((pivot) => pivot <= shape.degree).length;
  return {
    minimal: [...rows.slice(0, degree).map((row) => field.neg(row[degree])), 1],
    coordinates:
      degree < shape.degree ? null : variables.map((_, variable) => rows.map((row) => row[degree + 1 + variable])),
  };
}
