// A solution through several phases. Its state at the end of one is not rational in the parameters, so all times are
// scaled by a formal e, and every value is a power series in e.
import type { PrimeField } from "../../algebra/arithmetic/prime-field.ts";
import { convolve } from "./convolution.ts";
import type { SeriesProgram, Step } from "./program.ts";
import type { Start } from "./start.ts";

/** The first coefficients of a series in e. */
export type Series = Int32Array;

/** The value of a parameter, as a series with one term, or the series of a state as the phase begins. */
export type Leaves = (name: string) => ArrayLike<number>;

/**
 * At the time s*e into a phase, coefficient k of any value is a polynomial in s of degree k at most. So it is enough to
 * follow s = 1, 2, ..., `precision`. Products are then taken for each s alone, and only integrals mix them.
 */
export class Samples {
  /** Row i holds the weights, reversed, that give the integral from 0 to i + 1 from the values at all the samples. */
  readonly integrals: Int32Array;

  constructor(
    readonly field: PrimeField,
    readonly precision: number,
  ) {
    this.integrals = new Int32Array(precision ** 2);
    for (let j = 0; j < precision; j++) {
      let lagrange = [1];
      for (let other = 0; other < precision; other++) {
        if (other === j) continue;
        const scale = field.inv(field.fromInteger(j - other));
        const shifted = [0, ...lagrange].map((c, k) => field.sub(c, field.mul(other + 1, lagrange[k] ?? 0)));
        lagrange = shifted.map((c) => field.mul(c, scale));
      }
      const primitive = lagrange.map((c, k) => field.div(c, k + 1));
      for (let i = 0; i < precision; i++) {
        this.integrals[(i + 1) * precision - 1 - j] = primitive.reduceRight(
          (total, c) => field.mul(field.add(total, c), i + 1),
          0,
        );
      }
    }
  }
}

/** The steps of a program in one phase. Sample 0 is the end of the phase, whose length is `duration` times e. */
export class PhaseSolution {
  private readonly values: Int32Array;
  private readonly slopes: Int32Array;

  /** Of `start`, only the inputs and the terms are used. Throws DivisionByZero at a pole. */
  constructor(
    private readonly program: SeriesProgram,
    private readonly samples: Samples,
    private readonly duration: number,
    leaves: Leaves,
    private readonly start: Omit<Start, "value">,
  ) {
    this.values = new Int32Array(program.steps.length * samples.precision ** 2);
    this.slopes = new Int32Array(this.values.length);
    this.fill(this.values, leaves, (step, at, k, sample) => this.value(step, at, k, sample));
  }

  /** The series of a watched expression, by its position, at one sample. */
  valueAt(position: number, sample: number): Series {
    return this.slice(this.values, position, sample);
  }

  /** The same for the derivative along a direction, given the leaves' derivatives. It holds until the next call. */
  differentiate(leaves: Leaves): (position: number, sample: number) => Series {
    this.fill(this.slopes, leaves, (step, _, k, sample) => this.slope(step, k, sample));
    return (position, sample) => this.slice(this.slopes, position, sample);
  }

  private offset(step: number, sample: number): number {
    const { precision } = this.samples;
    return (step * precision + sample) * precision;
  }

  private slice(table: Int32Array, position: number, sample: number): Series {
    const at = this.offset(this.program.watched[position], sample);
    return table.slice(at, at + this.samples.precision);
  }

  /** Parameters, states and sums are linear, so values and derivatives get them alike. */
  private fill(
    table: Int32Array,
    leaves: Leaves,
    other: (step: Step, at: number, k: number, sample: number) => number,
  ) {
    const { field, precision, integrals } = this.samples;
    const { steps, steady } = this.program;
    const starts = steps.map((step) => (step.kind === "state" || step.kind === "parameter" ? leaves(step.name) : []));
    const rates = new Int32Array(precision);
    for (let k = 0; k < precision; k++) {
      for (let s = 0; s < steps.length; s++) {
        if (k > 0 && steady[s]) continue;
        const step = steps[s];
        const moves = step.kind === "state" && k > 0;
        if (moves) for (let j = 0; j < precision; j++) rates[j] = table[this.offset(step.rate, j) + k - 1];
        for (let sample = 0; sample < precision; sample++) {
          const at = this.offset(s, sample);
          let entry = 0;
          if (k === 0 && sample > 0) entry = table[this.offset(s, 0)];
          else if (moves) {
            const integral = convolve(rates, 0, integrals, (sample + 1) * precision - 1, precision, field.prime);
            entry = field.add(starts[s][k] ?? 0, field.mul(this.duration, integral));
          } else if (step.kind === "state" || step.kind === "parameter") entry = starts[s][0];
          else if (step.kind !== "sum") entry = other(step, at, k, sample);
          else for (const operand of step.operands) entry = field.add(entry, table[this.offset(operand, sample) + k]);
          table[at + k] = entry;
        }
      }
    }
  }

  private value(step: Step, at: number, k: number, sample: number): number {
    const { values } = this;
    const { field } = this.samples;
    if (step.kind === "number") return field.fromRational(step.value);
    if (step.kind === "input") return field.mul(this.start.input(step.name, k), field.pow(sample + 1, k));
    if (step.kind === "product") return this.times(values, step.left, step.right, k, sample);
    if (step.kind !== "inverse" && step.kind !== "term") return 0;
    const operand = this.offset(step.operand, sample);
    if (step.kind === "inverse") {
      if (k === 0) return field.inv(values[operand]);
      return field.neg(field.mul(convolve(values, at, values, operand + k, k, field.prime), values[at]));
    }
    if (k === 0) return this.start.term(step.term, values[operand]);
    let total = 0;
    for (let j = 1; j <= k; j++) {
      total = field.add(
        total,
        field.mul(field.mul(j, values[operand + j]), values[this.offset(step.slope, sample) + k - j]),
      );
    }
    return field.div(total, k);
  }

  private slope(step: Step, k: number, sample: number): number {
    const { slopes } = this;
    if (step.kind === "inverse" || step.kind === "term") return this.times(slopes, step.operand, step.slope, k, sample);
    if (step.kind !== "product") return 0;
    const byLeft = this.times(slopes, step.left, step.right, k, sample);
    return this.samples.field.add(byLeft, this.times(slopes, step.right, step.left, k, sample));
  }

  /** Coefficient k of a step's series in `table`, times the value of another step. */
  private times(table: Int32Array, step: number, factor: number, k: number, sample: number): number {
    const { field } = this.samples;
    const left = this.offset(step, sample);
    const right = this.offset(factor, sample);
    if (this.program.steady[step]) return field.mul(table[left], this.values[right + k]);
    if (this.program.steady[factor]) return field.mul(table[left + k], this.values[right]);
    return convolve(table, left, this.values, right + k, k + 1, field.prime);
  }
}
