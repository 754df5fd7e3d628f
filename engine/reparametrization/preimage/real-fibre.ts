// The real points at which rational functions take given values.
import { rank, solve } from "../../algebra/arithmetic/linear-algebra.ts";
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, type Rational, rational } from "../../algebra/arithmetic/rational.ts";
import { modularBasis } from "../../algebra/groebner/modular.ts";
import { leadingMonomial } from "../../algebra/groebner/order.ts";
import { flattenBasis, QuotientShape } from "../../algebra/groebner/quotient.ts";
import { dimension } from "../../algebra/groebner/staircase.ts";
import type { Ideal } from "../../algebra/ideal/ideal.ts";
import { gcd } from "../../algebra/polynomial/gcd.ts";
import { reduceModulo } from "../../algebra/polynomial/modular.ts";
import { normalize } from "../../algebra/polynomial/normalize.ts";
import { Polynomial, variablesOf } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { UnivariateRing } from "../../algebra/polynomial/univariate.ts";
import { fromDouble, toDouble } from "../../model/simulation/floating.ts";
import { valuesAtRealRoots } from "./real-roots.ts";
import { represent } from "./representation.ts";

/** Every equation is zero, and no divisor is. */
export interface System {
  readonly equations: readonly RationalFunction[];
  readonly divisors: readonly Polynomial[];
}

export interface FibrePoint {
  readonly values: ReadonlyMap<string, number>;
  /** For each free name, how fast the others change with it. */
  readonly directions: ReadonlyMap<string, ReadonlyMap<string, number>>;
}

export interface RealFibre {
  /** Names that can be chosen at will. The points are then those at one such choice. */
  readonly free: readonly string[];
  readonly points: readonly FibrePoint[];
  /** The complex solutions at that choice, real ones included. */
  readonly complexCount: number;
}

export interface Preferences {
  /** The names to leave free, if there is a choice. */
  readonly free: readonly string[];
  /** Their values, if these give a real point. */
  readonly values: Choice;
  /** The values to try, in place of the usual ones. */
  readonly choices?: readonly Choice[];
}

type Choice = ReadonlyMap<string, Rational>;

/** Round values of several sizes, since a family may be real or positive only in one range. */
const SAMPLE_VALUES = [[1], [2], [1, 2], [3], [1, 10], [10], [1, 1000], [1000], [-1]].map(([num, den]) =>
  rational(num, den),
);

/** The parts of a system that share no variable. */
export function independentParts({ equations, divisors }: System): System[] {
  let parts: { names: Set<string>; equations: RationalFunction[]; divisors: Polynomial[] }[] = [];
  const add = (variables: readonly string[], own: System) => {
    const linked = parts.filter(({ names }) => variables.some((name) => names.has(name)));
    parts = parts.filter((part) => !linked.includes(part));
    parts.push({
      names: new Set([...variables, ...linked.flatMap(({ names }) => [...names])]),
      equations: [...linked.flatMap((part) => part.equations), ...own.equations],
      divisors: [...linked.flatMap((part) => part.divisors), ...own.divisors],
    });
  };
  for (const equation of equations) add(equation.variables, { equations: [equation], divisors: [] });
  for (const divisor of divisors) add(divisor.variables, { equations: [], divisors: [divisor] });
  return parts;
}

/** The system as polynomials. A variable whose name starts with # is the inverse of a divisor. */
export function idealOf({ equations, divisors }: System): Ideal {
  const all = [...divisors, ...equations.map(({ denominator }) => denominator)];
  const distinct = new Map(all.filter((d) => !d.isConstant()).map((d) => [normalize(d).toString(), d]));
  const inverses = [...distinct.values()].map((divisor, index) =>
    divisor.mul(Polynomial.variable(QQ, `#inverse${index}`)).sub(Polynomial.one(QQ)),
  );
  const generators = [...equations.map(({ numerator }) => numerator), ...inverses].map(normalize);
  return {
    generators,
    variables: [...inverses.map((_, index) => `#inverse${index}`), ...variablesOf([...equations, ...all])],
  };
}

function sliced({ variables, generators }: Ideal, values: Choice): Ideal {
  const fixing = [...values].map(([name, value]) => Polynomial.variable(QQ, name).sub(Polynomial.constant(QQ, value)));
  return { variables, generators: [...generators, ...fixing.map(normalize)] };
}

function randomChoice(names: readonly string[], random: Random): Choice {
  return new Map(names.map((name) => [name, rational(random.below(2 ** 30))]));
}

/** Whether there are solutions for almost all values of these names. */
export function canChoose(ideal: Ideal, names: readonly string[], random: Random): boolean {
  return dimensionOf(sliced(ideal, randomChoice(names, random)), random) >= 0;
}

/** The real solutions, or with free names the smooth ones at one choice of those. A positive solution is preferred. */
export function sampleFibre(ideal: Ideal, preferences: Preferences, random: Random): RealFibre {
  const { variables } = ideal;
  const names = variables.filter((name) => !name.startsWith("#"));
  const freedom = dimensionOf(ideal, random);
  if (freedom < 0) return { free: [], points: [], complexCount: 0 };
  const free: string[] = [];
  for (const name of new Set([...preferences.free.filter((candidate) => names.includes(candidate)), ...names])) {
    if (free.length === freedom) break;
    const rest = dimensionOf(sliced(ideal, randomChoice([...free, name], random)), random);
    if (rest === freedom - free.length - 1) free.push(name);
  }

  let best: RealFibre = { free, points: [], complexCount: 0 };
  for (const choice of preferences.choices ?? choicesOf(free, preferences.values, random)) {
    const section = sliced(ideal, choice);
    if (free.length > 0 && dimensionOf(section, random) !== 0) continue;
    const { rows, complexCount } = names.length > 0 ? realSolutions(section, random) : { rows: [[]], complexCount: 1 };
    // A multiple solution may be an isolated real point of a complex family, as 0 is of a^2 + b^2 = 0.
    if (free.length > 0 && complexCount < countWithMultiples(section, random)) continue;
    const points = rows.map((row) => {
      const all = new Map(variables.map((name, index) => [name, row[index]]));
      return {
        values: new Map([...all].filter(([name]) => names.includes(name))),
        directions: directionsAt(ideal, all, free),
      };
    });
    if (points.some(isPositive)) return { free, points, complexCount };
    if (best.points.length === 0) best = { free, points, complexCount };
  }
  return best;
}

export function isPositive({ values }: Pick<FibrePoint, "values">): boolean {
  return [...values.values()].every((value) => value > 0);
}

/** The preferred values, then equal ones, then mixed ones. */
function choicesOf(free: readonly string[], preferred: Choice, random: Random): Choice[] {
  const choice = (pick: (name: string) => Rational) => new Map(free.map((name) => [name, pick(name)]));
  const first = choice((name) => preferred.get(name) ?? QQ.one);
  if (free.length === 0) return [first];
  const mixed = () => choice(() => SAMPLE_VALUES[random.below(SAMPLE_VALUES.length)]);
  return [
    first,
    ...SAMPLE_VALUES.map((value) => choice(() => value)),
    ...(free.length > 1 ? SAMPLE_VALUES.map(mixed) : []),
  ];
}

function basisModulo({ generators, variables }: Ideal, field: PrimeField): Polynomial<number>[] {
  return modularBasis(
    generators.map((polynomial) => reduceModulo(polynomial, field)),
    field,
    { variables },
  );
}

/** -1 if there is no complex solution. Two random primes must agree. */
export function dimensionOf(ideal: Ideal, random: Random): number {
  const { variables } = ideal;
  for (let previous: number | undefined; ; ) {
    const leads = basisModulo(ideal, randomPrimeField(random)).map((element) =>
      leadingMonomial(element, { variables }),
    );
    const current = dimension(leads, variables.length);
    if (current === previous) return current;
    previous = current;
  }
}

function countWithMultiples(ideal: Ideal, random: Random): number {
  const field = randomPrimeField(random);
  return new QuotientShape(flattenBasis(basisModulo(ideal, field), field, { variables: ideal.variables })).degree;
}

/** For an ideal of dimension 0. Each row has the values of its variables. */
export function realSolutions({ generators, variables }: Ideal, random: Random) {
  const { polynomial, numerators, denominator } = represent(generators, variables, random);
  const ring = new UnivariateRing(QQ);
  const integers = (f: Polynomial) => ring.fromPolynomial(f).map(({ num }) => num);
  const quotients = numerators.map((numerator) => ({
    numerator: integers(numerator),
    shared: integers(normalize(gcd(numerator, polynomial))),
  }));
  const rows = valuesAtRealRoots(integers(polynomial), quotients, integers(denominator));
  return { rows: rows.map((row) => row.map(toDouble)), complexCount: polynomial.totalDegree() };
}

function directionsAt(
  { generators }: Ideal,
  values: FibrePoint["values"],
  free: readonly string[],
): FibrePoint["directions"] {
  const directions = new Map<string, Map<string, number>>();
  if (free.length === 0 || ![...values.values()].every(Number.isFinite)) return directions;
  const point = new Map([...values].map(([name, value]) => [name, fromDouble(value)]));
  const others = [...values.keys()].filter((name) => !free.includes(name));
  const column = (name: string) => generators.map((f) => f.derivative(name).evaluate(point));
  const dot = (a: readonly Rational[], b: readonly Rational[]) =>
    a.reduce((sum, entry, k) => QQ.add(sum, QQ.mul(entry, b[k])), QQ.zero);
  const columns = others.map(column);
  // The point is rounded, so equations to spare do not agree exactly. Least squares takes them all.
  const inRows = (entries: readonly Rational[]) =>
    generators.length > others.length ? columns.map((other) => dot(other, entries)) : entries;
  const reduced = columns.map(inRows);
  const matrix = others.map((_, row) => reduced.map((entries) => entries[row]));
  if (rank(QQ, matrix) < others.length) return directions;
  for (const name of free) {
    const rates = solve(
      QQ,
      matrix,
      inRows(column(name)).map((entry) => QQ.neg(entry)),
    ) as Rational[];
    const named = others.map((other, index) => [other, toDouble(rates[index])] as const);
    directions.set(name, new Map(named.filter(([other]) => !other.startsWith("#"))));
  }
  return directions;
}
