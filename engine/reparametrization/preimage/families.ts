// At special values a fibre falls apart, and a part of it may have no real points, or only a few. Sampling shows neither.
import { determinant } from "../../algebra/arithmetic/linear-algebra.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, type Rational, rational } from "../../algebra/arithmetic/rational.ts";
import { computeInline } from "../../algebra/ideal/computation.ts";
import { containsAll } from "../../algebra/ideal/containment.ts";
import type { Ideal, Limits } from "../../algebra/ideal/ideal.ts";
import { type Component, minimalPrimes } from "../../algebra/ideal/minimal-primes.ts";
import { normalize } from "../../algebra/polynomial/normalize.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { fractionField, RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { fromDouble } from "../../model/simulation/floating.ts";
import { canChoose, dimensionOf, type Preferences, type RealFibre, realSolutions, sampleFibre } from "./real-fibre.ts";

/** About a second for one decomposition. */
const LIMITS: Limits = { work: 1e8, evaluations: 1000, degree: 32, terms: 2000, branches: 60 };
/** Whole numbers below this are generic enough, and keep the coefficients short. */
const RANDOM_RANGE = 1000;

export interface Families {
  /** The largest first. A family with free names and no points is one of which it is not known whether it has real ones. */
  readonly families: readonly RealFibre[];
  /** False if there may be more. */
  readonly isComplete: boolean;
}

interface Part {
  readonly ideal: Ideal;
  readonly fibre: RealFibre;
}

/** All the families of real solutions. `sample` is what sampleFibre gives for the whole ideal. */
export function everyFamily(ideal: Ideal, sample: RealFibre, preferences: Preferences, random: Random): Families {
  if (sample.free.length === 0) return { families: [sample], isComplete: true };
  try {
    const primes = componentsOf(ideal, random);
    const sampled = sample.points.length > 0 ? primes.filter((prime) => canChoose(prime, sample.free, random)) : [];
    const others = primes
      .filter((prime) => !sampled.includes(prime))
      .flatMap((prime) => realParts(prime, preferences, random))
      .sort((a, b) => b.fibre.free.length - a.fibre.free.length);
    // The few real points of one component can lie on another.
    const kept: Ideal[] = [...sampled];
    const fresh = others.filter(({ ideal: own }) => {
      const isInside = kept.some((larger) => containsAll(own, larger.generators, { random, limits: LIMITS }));
      return !isInside && kept.push(own);
    });
    return {
      families: [...(sampled.length > 0 ? [sample] : []), ...fresh.map(({ fibre }) => fibre)],
      isComplete: true,
    };
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return { families: [sample], isComplete: false };
    throw error;
  }
}

function componentsOf(ideal: Ideal, random: Random): Component[] {
  return computeInline(minimalPrimes(ideal, { random, limits: LIMITS }));
}

/** Either an irreducible variety has a smooth real point and with it a whole family, or its real points lie in a smaller one. */
function realParts(prime: Component, preferences: Preferences, random: Random): Part[] {
  const fibre = sampleFibre(prime, preferences, random);
  if (fibre.points.length > 0) return [{ ideal: prime, fibre }];
  if (prime.dimension === 0) return [];
  const bound = prime.variables.filter((name) => !fibre.free.includes(name));
  const equations = localEquations(prime, bound.length, random);
  const jacobian = equations.map((f) => bound.map((name) => RationalFunction.of(f.derivative(name))));
  const minor = determinant(fractionField(QQ), jacobian).numerator;
  const point = nearestPoint(prime, equations, minor, random);
  if (!point) {
    const smaller = componentsOf({ ...prime, generators: [...prime.generators, minor] }, random);
    return smaller.flatMap((part) => realParts(part, preferences, random));
  }
  // Any values near those of a smooth point have real points too, so the shortest that do are shown.
  const near = (digits: number) =>
    new Map(fibre.free.map((name) => [name, decimal((point.get(name) as number).toExponential(digits))]));
  const choices = [0, 1, 2, 4, 8, 15].map(near);
  return [{ ideal: prime, fibre: sampleFibre(prime, { free: fibre.free, values: choices[0], choices }, random) }];
}

function decimal(exponential: string): Rational {
  const [mantissa, exponent] = exponential.split("e");
  const places = mantissa.split(".")[1]?.length ?? 0;
  return QQ.mul(rational(BigInt(mantissa.replace(".", ""))), QQ.pow(rational(10), Number(exponent) - places));
}

/** As many equations as the codimension, which describe the variety near almost all its points. */
function localEquations({ generators }: Ideal, count: number, random: Random): readonly Polynomial[] {
  if (generators.length === count) return generators;
  const combination = () => generators.map((f) => f.scale(rational(1 + random.below(RANDOM_RANGE))));
  return Array.from({ length: count }, () => Polynomial.sum(QQ, combination()));
}

/**
 * A real point at which the minor is not zero, or null if there is none. With the minor's inverse as one more
 * coordinate those points are a closed smooth set, so one of them is nearest to a random centre, and Lagrange finds it.
 */
function nearestPoint(ideal: Ideal, local: readonly Polynomial[], minor: Polynomial, random: Random) {
  const variable = (name: string) => Polynomial.variable(QQ, name);
  const offMinor = minor.mul(variable("#minor")).sub(Polynomial.one(QQ));
  const constraints = [...local, offMinor];
  const coordinates = ["#minor", ...ideal.variables];
  const multipliers = constraints.map((_, index) => `#multiplier${index}`);
  const stationary = coordinates.map((name) => {
    const pulls = constraints.map((f, index) => f.derivative(name).mul(variable(multipliers[index])));
    const centre = Polynomial.constant(QQ, fromDouble(random.below(RANDOM_RANGE) / 64));
    return Polynomial.sum(QQ, [variable(name), centre.neg(), ...pulls]);
  });
  const variables = [...multipliers, ...coordinates];
  const system = { variables, generators: [...ideal.generators, offMinor, ...stationary].map(normalize) };
  if (dimensionOf(system, random) !== 0) throw new WorkLimitExceeded("a centre in general position");
  const [row] = realSolutions(system, random).rows;
  return row ? new Map(variables.map((name, index) => [name, row[index]])) : null;
}
