import { type PrimeField, randomPrimeField } from "../../arithmetic/prime-field.ts";
import type { Random } from "../../arithmetic/random.ts";
import type { RationalFunction } from "../rational-function.ts";
import { answerQueries, type BlackBox, type BlackBoxShape, type Queries } from "./black-box.ts";
import { Discovery } from "./discovery.ts";
import { type Degrees, Line } from "./line.ts";
import { SmoothGroup } from "./logarithms.ts";
import { Outliner } from "./outline.ts";
import { Reconstruction } from "./over-rationals.ts";
import { type Budget, ProbeRunner } from "./probe-runner.ts";
import { Progression } from "./progression.ts";

export type { BlackBox, Degrees };

export interface InterpolationOptions {
  /** For the total degree of a numerator or a denominator. Default 64. */
  maxDegree?: number;
  /** Points in all, over all primes. Default 100,000. */
  maxEvaluations?: number;
  /** The outputs that are wanted; the others come back as null. Default: all. */
  only?: readonly number[];
}

/** An attempt fails by an unlucky prime or point, about once in 2^31 / terms^2 times. */
const ATTEMPTS = 3;
/** A wrong function has the right value at one point with probability about degree / 2^30. */
const CONFIRMING_POINTS = 2;
/** The share of the budget that the search for terms leaves for further primes. */
const RESERVED_SHARE = 1 / 8;

/** Each output as a rational function over Q, or null if it is beyond the limits. */
export function interpolateRationalFunctions(
  box: BlackBox,
  random: Random,
  options: InterpolationOptions = {},
): (RationalFunction | null)[] {
  return answerQueries(interpolationQueries(box, random, options), box);
}

/** Each output's degrees, or null if either exceeds the cap, from 2 * cap + 2 points at most. */
export function probeDegrees(box: BlackBox, random: Random, cap: number): (Degrees | null)[] {
  return answerQueries(degreeQueries(box, random, cap), box);
}

/** A direction at a point modulo a prime. */
export interface Tangent {
  readonly field: PrimeField;
  readonly point: number[];
  readonly direction: readonly number[];
}

/** Whether each output's derivative along the tangent is other than zero. It takes the sums of their two degrees. */
export function probeSlopes(box: BlackBox, random: Random, tangent: Tangent, degrees: readonly number[]): boolean[] {
  const { field, point, direction } = tangent;
  const runner = new ProbeRunner(field, point.length, random, { evaluations: Infinity });
  const target = point.map((x, j) => field.add(x, direction[j]));
  const line = new Line(field, { point }, target);
  const probes = mapOver(degrees.keys(), (output) =>
    line.hasSlope((site) => site.values?.[output] ?? null, degrees[output]),
  );
  const slopes = answerQueries(runner.together(probes), box);
  return degrees.map((_, output) => slopes.get(output) ?? false);
}

function* degreeQueries({ variables, count }: BlackBoxShape, random: Random, cap: number): Queries<(Degrees | null)[]> {
  const outputs = Array.from({ length: count }, (_, output) => output);
  const field = randomPrimeField(random);
  const runner = new ProbeRunner(field, variables.length, random, { evaluations: Infinity });
  const line = new Line(field, { point: runner.randomPoint() }, runner.randomPoint());
  const degrees = yield* runner.together(
    mapOver(outputs, (output) => line.degrees((site) => site.values?.[output] ?? null, cap)),
  );
  return outputs.map((output) => degrees.get(output) ?? null);
}

export function* interpolationQueries(
  shape: BlackBoxShape,
  random: Random,
  { maxDegree = 64, maxEvaluations = 100_000, only }: InterpolationOptions = {},
): Queries<(RationalFunction | null)[]> {
  const results = new Array<RationalFunction | null>(shape.count).fill(null);
  const run = { shape, random, maxDegree, budget: { evaluations: maxEvaluations } };
  let open = [...new Set(only ?? results.keys())];
  for (let attempt = 0; attempt < ATTEMPTS && open.length > 0; attempt++) {
    const { reconstructions, unlucky } = yield* findTerms(run, open);
    const functions = yield* reconstructOverRationals(run, reconstructions);
    for (const [output, found] of functions) results[output] = found;
    open = [...unlucky, ...[...functions.keys()].filter((output) => results[output] === null)];
  }
  return results;
}

interface Run {
  shape: BlackBoxShape;
  random: Random;
  maxDegree: number;
  budget: Budget;
}

function mapOver<Key, Value>(keys: Iterable<Key>, make: (key: Key) => Value): Map<Key, Value> {
  return new Map([...keys].map((key) => [key, make(key)]));
}

/** Outputs that are beyond the limits are in neither list. */
function* findTerms(
  { shape, random, maxDegree, budget }: Run,
  outputs: number[],
): Queries<{ reconstructions: Map<number, Reconstruction>; unlucky: number[] }> {
  const group = new SmoothGroup(random);
  const runner = new ProbeRunner(group.field, shape.variables.length, random, budget);
  const reserve = Math.max(CONFIRMING_POINTS, Math.min(budget.evaluations * RESERVED_SHARE, 2 ** 30));
  const reconstructions = new Map<number, Reconstruction>();
  const [base] = (yield* runner.luckySites(1)) ?? [];
  if (!base) return { reconstructions, unlucky: outputs };
  const outliner = new Outliner(runner, base, random, maxDegree);
  const outlined = yield* runner.together(
    mapOver(outputs, (output) => outliner.outline(output)),
    reserve,
  );
  const outlines = [...outlined.values()].filter((outline) => outline !== null);
  const discovery = new Discovery(group, runner, base, outlines, random);
  const discovered = yield* runner.together(
    mapOver(outlines, (outline) => discovery.discover(outline)),
    reserve,
  );
  const unlucky: number[] = [];
  for (const [outline, parts] of discovered) {
    if (parts) reconstructions.set(outline.output, new Reconstruction(shape.variables, outline, group.field, parts));
    else unlucky.push(outline.output);
  }
  return { reconstructions, unlucky };
}

/** Null for an output whose terms were wrong; no entry for one that the budget did not cover. */
function* reconstructOverRationals(
  { shape, random, budget }: Run,
  reconstructions: ReadonlyMap<number, Reconstruction>,
): Queries<Map<number, RationalFunction | null>> {
  const functions = new Map<number, RationalFunction | null>();
  let open = [...reconstructions];
  for (let unluckyPrimes = 0; open.length > 0 && unluckyPrimes < ATTEMPTS; ) {
    const field = randomPrimeField(random);
    const runner = new ProbeRunner(field, shape.variables.length, random, budget);
    const sites = yield* runner.luckySites(CONFIRMING_POINTS);
    if (sites === null) {
      unluckyPrimes++;
      continue;
    }
    for (const [output, reconstruction] of open) {
      const found = reconstruction.confirmed(field, sites);
      if (found) functions.set(output, found);
    }
    open = open.filter(([output]) => !functions.has(output));
    const [base] = sites;
    const progression = new Progression(field, base, runner.randomPoint(), runner.randomPoint());
    const fits = yield* runner.together(
      new Map(open.map(([output, reconstruction]) => [output, reconstruction.addPrime(field, base, progression)])),
    );
    for (const [output, isFit] of fits) if (!isFit) functions.set(output, null);
    open = open.filter(([output]) => fits.get(output));
  }
  return functions;
}
