// The Gröbner bases of an ideal over Q(h) at values of h modulo primes.

import type { Task } from "../../executor.ts";
import { PrimeField, randomPrimeField } from "../arithmetic/prime-field.ts";
import { Random } from "../arithmetic/random.ts";
import { learnBasis, type Trace } from "../groebner/trace.ts";
import { LANES } from "../kernel/replay.ts";
import { type FlatSystem, leadingExponents, supportOf } from "../kernel/system.ts";
import type { Batch, Evaluation } from "../polynomial/interpolation/black-box.ts";
import { randomPoint, reduceModulo } from "../polynomial/modular.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import type { Step } from "./computation.ts";
import { type Ideal, type PolynomialJson, parametersOfIdeal, polynomialFromJson, polynomialToJson } from "./ideal.ts";

/** A task learns the trace again before it replays, which fewer points than these do not pay for. */
const MIN_POINTS_PER_TASK = 128;
/** Points times terms: some tenths of a second. */
const HEAVY_BATCH = 2e6;

export interface ImageSettings {
  readonly blocks: readonly number[];
  readonly maxWork: number | null;
  /** Chooses the prime and point at which the trace is learned. */
  readonly seed: number;
}

/** The generators must have integer coefficients, so that every prime is defined for them. */
export class Images {
  readonly parameters: readonly string[];
  readonly field: PrimeField;
  readonly point: ReadonlyMap<string, number>;
  /** The basis at that point. Being random, it has the shape of the basis over Q(h). */
  readonly learned: FlatSystem;
  private readonly ideal: Ideal;
  private readonly settings: ImageSettings;
  private readonly coefficients: readonly Polynomial[];
  private readonly trace: Trace;

  constructor(ideal: Ideal, settings: ImageSettings) {
    const random = new Random(settings.seed);
    const terms = ideal.generators.map((generator) => generator.collect(ideal.variables));
    this.ideal = ideal;
    this.settings = settings;
    this.parameters = parametersOfIdeal(ideal);
    this.field = randomPrimeField(random);
    this.point = randomPoint(this.field, this.parameters, random);
    this.coefficients = terms.flat().map((term) => term.coefficient);
    const exponents = terms.map((list) => list.map((term) => term.exponents));
    const [coefficients] = this.inputsAt({ field: this.field, points: [[...this.point.values()]] });
    this.trace = learnBasis({ ...supportOf(ideal.variables.length, exponents), coefficients }, this.field.prime, {
      blocks: settings.blocks,
      maxWork: settings.maxWork ?? undefined,
    });
    this.learned = this.trace.result;
  }

  get leads(): Int32Array[] {
    return leadingExponents(this.learned);
  }

  /** The coefficients of these elements of the basis, end to end, at each point of a batch. */
  evaluator(elements: readonly number[]): (batch: Batch) => Step<Evaluation[]> {
    const trace = this.trace.select(elements);
    const size = this.learned.coefficients.length + this.coefficients.length;
    return (batch) => ({
      isHeavy: batch.points.length >= 2 * MIN_POINTS_PER_TASK && batch.points.length * size > HEAVY_BATCH,
      inline: () => trace.replay(batch.field.prime, this.inputsAt(batch)),
      split: async (executor) => {
        const { field, points } = batch;
        const least = executor.forceFanOut ? LANES : MIN_POINTS_PER_TASK;
        const share = Math.max(least, Math.ceil(points.length / executor.width));
        const common = {
          variables: this.ideal.variables,
          generators: this.ideal.generators.map(polynomialToJson),
          settings: this.settings,
          elements,
          prime: field.prime,
        };
        const inputs = Array.from({ length: Math.ceil(points.length / share) }, (_, part) => ({
          ...common,
          points: points.slice(part * share, (part + 1) * share),
        }));
        return (await executor.map(imagesTask, inputs)).flat();
      },
    });
  }

  private inputsAt({ field, points }: Batch): Int32Array[] {
    const reduced = this.coefficients.map((coefficient) => reduceModulo(coefficient, field));
    return points.map((point) => {
      const values = new Map(this.parameters.map((name, index) => [name, point[index]]));
      return Int32Array.from(reduced, (c) => (c.isConstant() ? c.leadingCoefficient() : c.evaluate(values)));
    });
  }
}

interface ImagesInput {
  readonly variables: readonly string[];
  readonly generators: readonly PolynomialJson[];
  readonly settings: ImageSettings;
  readonly elements: readonly number[];
  readonly prime: number;
  readonly points: number[][];
}

export const imagesTask: Task<ImagesInput, (number[] | null)[]> = {
  kind: "parametric-images",
  run({ variables, generators, settings, elements, prime, points }) {
    const images = new Images({ variables, generators: generators.map(polynomialFromJson) }, settings);
    const step = images.evaluator(elements)({ field: new PrimeField(prime), points });
    return step.inline().map((values) => values && Array.from(values));
  },
};
