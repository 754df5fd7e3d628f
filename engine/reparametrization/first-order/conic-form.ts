// A line that is given over a field K, with functions defined over a subfield F, is a conic over F. The vector fields
// q(x) d/dx with q quadratic make a three-dimensional space, and those with a double zero are the conic's points.

import { solve } from "../../algebra/arithmetic/linear-algebra.ts";
import { AlgebraicExtension } from "../../algebra/polynomial/algebraic-extension.ts";
import { gcd } from "../../algebra/polynomial/gcd.ts";
import { Polynomial, type Term } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { type Univariate, UnivariateRing } from "../../algebra/polynomial/univariate.ts";
import { CONIC_COORDINATES } from "./conic/parametrize.ts";
import { type Conic, reduceConic } from "./conic/reduce.ts";
import {
  allRates,
  type Divisor,
  degreeOf,
  invariantDivisors,
  type LineStructure,
  orderAtInfinity,
  zerosAndPoles,
} from "./divisors.ts";
import { flatten, smallest } from "./nested.ts";
import { STATE } from "./one-state.ts";

export interface Subfield<T> {
  /** For an element that lies in the subfield. */
  express(value: T): RationalFunction;
  embed(value: RationalFunction): T;
}

export interface ConicForm<T> {
  readonly conic: Conic;
  /** X, Y and Z, as polynomials in STATE of degree at most 2. */
  readonly quadratics: readonly Polynomial<T>[];
}

export function conicFormOf<T>(line: LineStructure<T>, subfield: Subfield<T>): ConicForm<T> {
  const basis = orthogonalBasis(line);
  // In an orthogonal basis, the sum of q^2/disc(q) is zero.
  const reduced = reduceConic(basis.map((q) => subfield.express(pairing(q, q)).inv()));
  return {
    conic: reduced.coefficients.map((coefficient) => RationalFunction.of(coefficient)),
    quadratics: basis.map((q, index) => q.scale(subfield.embed(reduced.scales[index].inv()))),
  };
}

/** A function of STATE and other variables that is defined over the subfield, in CONIC_COORDINATES. */
export function onConic<T>(f: RationalFunction<T>, form: ConicForm<T>, subfield: Subfield<T>): RationalFunction {
  const { field, numerator, denominator } = f;
  const degree = Math.max(numerator.degreeIn(STATE), denominator.degreeIn(STATE));
  const parts = [numerator, denominator].map((part) => (degree % 2 === 1 ? part.mul(denominator) : part));
  const half = degree % 2 === 1 ? degree : degree / 2;
  const others = f.variables.filter((name) => name !== STATE);
  const [above, below] = parts.map((part) => {
    const terms = part.collect(others).flatMap(({ exponents, coefficient }) =>
      termsOnConic(coefficient, half, form).map((term) => ({
        ...term,
        exponents: [...exponents, ...term.exponents],
      })),
    );
    return Polynomial.fromTerms(field, [...others, ...CONIC_COORDINATES], terms);
  });
  const unit = field.inv(below.leadingCoefficient());
  const [top, bottom] = [above, below].map((part) =>
    flatten(RationalFunction.of(part.scale(unit)), (value) => subfield.express(value)),
  );
  return top.div(bottom);
}

/**
 * A binary form of degree 2*k is a form of degree k in X, Y, Z, and just one such is linear in Y. Its two terms without
 * Z are fixed by the values at the two zeros of Z, and what is left is divisible by Z.
 */
function termsOnConic<T>(polynomial: Polynomial<T>, degree: number, { quadratics }: ConicForm<T>): Term<T>[] {
  const { field } = polynomial;
  const ring = new UnivariateRing(field);
  const [x, y, z] = quadratics.map((quadratic) => ring.fromPolynomial(quadratic));
  const powers = [ring.one];
  while (powers.length <= degree) powers.push(ring.mul(powers[powers.length - 1], x));
  const terms: Term<T>[] = [];
  let rest = ring.fromPolynomial(polynomial);
  for (let k = degree; k > 0; k--) {
    const pair = [powers[k], ring.mul(powers[k - 1], y)];
    const [first, second, target] = [...pair, rest].map((form) => {
      const remainder = ring.remainder(form, z);
      return [remainder[0], z.length === 3 ? remainder[1] : form[2 * k]].map((value) => value ?? field.zero);
    });
    const weights = solve(
      field,
      [0, 1].map((row) => [first[row], second[row]]),
      target,
    ) as T[];
    terms.push(...weights.map((coefficient, j) => ({ exponents: [k - j, j], coefficient })));
    rest = ring.divide(
      pair.reduce((left, form, j) => ring.sub(left, ring.scale(form, weights[j])), rest),
      z,
    ).quotient;
  }
  return [...terms, { exponents: [0, 0], coefficient: rest[0] ?? field.zero }];
}

/** The Killing form. */
function pairing<T>(a: Polynomial<T>, b: Polynomial<T>): T {
  const [aSlope, bSlope] = [a, b].map((quadratic) => quadratic.derivative(STATE));
  const [aCurvature, bCurvature] = [aSlope, bSlope].map((slope) => slope.derivative(STATE).constantTerm());
  const { field } = a;
  const outer = field.add(field.mul(a.constantTerm(), bCurvature), field.mul(b.constantTerm(), aCurvature));
  return field.sub(field.mul(aSlope.constantTerm(), bSlope.constantTerm()), outer);
}

/** The Lie bracket, which is orthogonal to both. */
function bracket<T>(a: Polynomial<T>, b: Polynomial<T>): Polynomial<T> {
  return a.mul(b.derivative(STATE)).sub(b.mul(a.derivative(STATE)));
}

function orthogonalBasis<T>(line: LineStructure<T>): Polynomial<T>[] {
  const { field } = line;
  const divisors = invariantDivisors(line);
  const isUsable = (q: Polynomial<T>) => !field.isZero(pairing(q, q));
  const simplest = (list: readonly Polynomial<T>[]) => smallest(list, (q) => `${q.monic()}`.length);
  // An invariant pair of points is a multiple of a field over the subfield, and pairing it with one finds the factor.
  const pairs = new Set(divisors.filter((divisor) => degreeOf(divisor) === 2).map(({ finite }) => finite));
  const found: Polynomial<T>[] = [];
  for (const next of vectorFields(line, divisors)) {
    if (next.isZero() || found.some((other) => bracket(next, other).isZero())) continue;
    const added = [next, ...found.slice(0, 1).map((other) => bracket(next, other))];
    for (const known of added) {
      for (const pair of pairs) {
        const scale = pairing(pair, known);
        if (!field.isZero(scale) && pairs.delete(pair)) added.push(pair.scale(field.inv(scale)));
      }
    }
    found.push(...added);
    const first = simplest(found.filter(isUsable));
    const second = first && simplest(found.map((other) => bracket(first, other)).filter(isUsable));
    if (second) return [first, second, bracket(first, second)];
  }
  throw new RangeError("the traces never end");
}

/** Vector fields over the subfield, cheapest first. The traces over the fibres of one function span them all. */
function* vectorFields<T>(line: LineStructure<T>, divisors: readonly Divisor<T>[]): Generator<Polynomial<T>> {
  const { field, functions } = line;
  const degree = (f: RationalFunction<T>) => Math.max(f.numerator.totalDegree(), f.denominator.totalDegree());
  const rates = allRates(line).sort((a, b) => degree(a) - degree(b));
  yield* rates.filter((rate) => rate.isPolynomial() && degree(rate) <= 2).map(({ numerator }) => numerator);
  for (const divisor of divisors.filter((each) => degreeOf(each) <= 2 * degreeOf(divisors[0]))) {
    for (const rate of rates) yield traceOver(divisor, rate);
    for (const f of functions) yield* [rates[0].mul(f), rates[0].div(f)].map((rate) => traceOver(divisor, rate));
  }

  const base = smallest(functions, degree);
  const slope = base.derivative(STATE);
  const generators = [...functions, ...rates.map((rate) => rate.mul(slope))];
  for (let level = 1; ; level++) {
    const number = RationalFunction.constant(field, field.fromInteger(level));
    const primitive = generators.reduce((sum, f) => sum.mul(number).add(f), number);
    if (primitive.isZero()) continue;
    for (const divisor of zerosAndPoles(base.sub(number), 0)) {
      for (let power = 0; power < degreeOf(divisor); power++) {
        yield traceOver(divisor, primitive.pow(power).mul(slope).inv());
      }
    }
  }
}

/** The sum of (x - p)^2/rate(p) over the points p, which no change of x alters; zero if the rate vanishes at one. */
function traceOver<T>({ finite, hasInfinity }: Divisor<T>, rate: RationalFunction<T>): Polynomial<T> {
  const { field, numerator, denominator } = rate;
  const order = orderAtInfinity(rate, 2);
  if ((hasInfinity && order > 0) || !gcd(finite, numerator).isConstant()) return Polynomial.zero(field);
  const ring = new UnivariateRing(field);
  let sum: Univariate<T> = hasInfinity && order === 0 ? [field.inv(numerator.leadingCoefficient())] : [];
  if (!finite.isConstant()) {
    // The divisor may split, but only units are inverted. A trace is a coefficient of the element times its slope.
    const algebra = new AlgebraicExtension(field, ring.fromPolynomial(finite));
    const reduce = (polynomial: Polynomial<T>) => algebra.reduce(ring.fromPolynomial(polynomial));
    const weight = algebra.div(reduce(denominator.mul(finite.derivative(STATE))), reduce(numerator));
    const moment = (power: number) =>
      algebra.coordinates(algebra.mul(weight, algebra.pow(algebra.generator, power)))[algebra.degree - 1];
    sum = ring.add(sum, ring.trim([moment(2), field.mul(moment(1), field.fromInteger(-2)), moment(0)]));
  }
  return ring.toPolynomial(sum, STATE);
}
