// The real points at which rational functions take given values.
import { rank, solve } from "../../algebra/arithmetic/linear-algebra.ts";
import { randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, type Rational, rational } from "../../algebra/arithmetic/rational.ts";
import { modularBasis } from "../../algebra/groebner/modular.ts";
import { leadingMonomial } from "../../algebra/groebner/order.ts";
import { dimension } from "../../algebra/groebner/staircase.ts";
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
  /** For each free name, how fast the others change with it. A singular point has none. */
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
  readonly values: ReadonlyMap<string, Rational>;
}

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

export function realFibre(system: System, preferences: Preferences, random: Random): RealFibre {
  const names = variablesOf(system.equations);
  const divisors = [...system.divisors, ...system.equations.map(({ denominator }) => denominator)];
  const distinct = new Map(divisors.filter((d) => !d.isConstant()).map((d) => [normalize(d).toString(), d]));
  const inverses = [...distinct.values()].map((divisor, index) =>
    divisor.mul(Polynomial.variable(QQ, `#inverse${index}`)).sub(Polynomial.one(QQ)),
  );
  const polynomials = [...system.equations.map(({ numerator }) => numerator), ...inverses].map(normalize);
  const variables = [...inverses.map((_, index) => `#inverse${index}`), ...names];
  const sliced = (values: Iterable<readonly [string, Rational]>) => [
    ...polynomials,
    ...[...values].map(([name, value]) => normalize(Polynomial.variable(QQ, name).sub(Polynomial.constant(QQ, value)))),
  ];

  const freedom = dimensionOf(polynomials, variables, random);
  if (freedom < 0) return { free: [], points: [], complexCount: 0 };
  const generic = new Map<string, Rational>();
  for (const name of new Set([...preferences.free.filter((candidate) => names.includes(candidate)), ...names])) {
    if (generic.size === freedom) break;
    generic.set(name, rational(random.below(2 ** 30)));
    if (dimensionOf(sliced(generic), variables, random) !== freedom - generic.size) generic.delete(name);
  }
  const free = [...generic.keys()];

  let best: RealFibre = { free, points: [], complexCount: 0 };
  for (const choice of choicesOf(free, preferences.values, random)) {
    const equations = sliced(choice);
    if (free.length > 0 && dimensionOf(equations, variables, random) !== 0) continue;
    const { rows, complexCount } =
      names.length > 0 ? realSolutions(equations, variables, random) : { rows: [[]], complexCount: 1 };
    const points = rows.map((row) => {
      const values = new Map(names.map((name, index) => [name, row[inverses.length + index]]));
      return { values, directions: directionsAt(system, values, free) };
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
function choicesOf(free: readonly string[], preferred: Preferences["values"], random: Random): Map<string, Rational>[] {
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

/** -1 if there is no complex solution. Two random primes must agree. */
function dimensionOf(polynomials: readonly Polynomial[], variables: readonly string[], random: Random): number {
  for (let previous: number | undefined; ; ) {
    const field = randomPrimeField(random);
    const reduced = polynomials.map((polynomial) => reduceModulo(polynomial, field));
    const leads = modularBasis(reduced, field, { variables }).map((element) => leadingMonomial(element, { variables }));
    const current = dimension(leads, variables.length);
    if (current === previous) return current;
    previous = current;
  }
}

function realSolutions(equations: readonly Polynomial[], variables: readonly string[], random: Random) {
  const { polynomial, numerators, denominator } = represent(equations, variables, random);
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
  { equations }: System,
  values: FibrePoint["values"],
  free: readonly string[],
): FibrePoint["directions"] {
  const directions = new Map<string, Map<string, number>>();
  if (free.length === 0 || ![...values.values()].every(Number.isFinite)) return directions;
  const point = new Map([...values].map(([name, value]) => [name, fromDouble(value)]));
  const others = [...values.keys()].filter((name) => !free.includes(name));
  // On the fibre, an equation's gradient is its numerator's, up to a factor.
  const gradients = (names: readonly string[]) =>
    equations.map(({ numerator }) => names.map((name) => numerator.derivative(name).evaluate(point)));
  const matrix = gradients(others);
  if (rank(QQ, matrix) < others.length) return directions;
  for (const name of free) {
    const rates = solve(
      QQ,
      matrix,
      gradients([name]).map(([entry]) => QQ.neg(entry)),
    );
    if (rates) directions.set(name, new Map(others.map((other, index) => [other, toDouble(rates[index])])));
  }
  return directions;
}
