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

/** A series for each step of a program and each sample. */
class Table {
  readonly entries: Int32Array;
  /** For each step, whether any entry so far is not zero. From a stated start, many stay zero for long. */
  readonly isUsed: Uint8Array;

  constructor(
    stepCount: number,
    private readonly precision: number,
  ) {
    this.entries = new Int32Array(stepCount * precision ** 2);
    this.isUsed = new Uint8Array(stepCount);
  }

  offset(step: number, sample: number): number {
    return (step * this.precision + sample) * this.precision;
  }

  series(step: number, sample: number): Series {
    const at = this.offset(step, sample);
    return this.entries.slice(at, at + this.precision);
  }

  /** Stores coefficient k of a step, given for each sample. */
  set(step: number, k: number, column: Int32Array): void {
    for (let sample = 0; sample < this.precision; sample++) {
      if (column[sample] !== 0) this.isUsed[step] = 1;
      this.entries[this.offset(step, sample) + k] = column[sample];
    }
  }

  clear(): void {
    this.entries.fill(0);
    this.isUsed.fill(0);
  }
}

/** The steps of a program in one phase. Sample 0 is the end of the phase, whose length is `duration` times e. */
export class PhaseSolution {
  private readonly values: Table;
  private readonly slopes: Table;
  /** The coefficient that is being computed, for each sample. */
  private readonly column: Int32Array;

  /** Of `start`, only the inputs and the terms are used. Throws DivisionByZero at a pole. */
  constructor(
    private readonly program: SeriesProgram,
    private readonly samples: Samples,
    private readonly duration: number,
    leaves: Leaves,
    private readonly start: Omit<Start, "value">,
  ) {
    this.values = new Table(program.steps.length, samples.precision);
    this.slopes = new Table(program.steps.length, samples.precision);
    this.column = new Int32Array(samples.precision);
    this.fill(this.values, leaves);
  }

  /** The series of a watched expression, by its position, at one sample. */
  valueAt(position: number, sample: number): Series {
    return this.values.series(this.program.watched[position], sample);
  }

  /** The same for the derivative along a direction, given the leaves' derivatives. It holds until the next call. */
  differentiate(leaves: Leaves): (position: number, sample: number) => Series {
    this.slopes.clear();
    this.fill(this.slopes, leaves);
    return (position, sample) => this.slopes.series(this.program.watched[position], sample);
  }

  /** Parameters, states and sums are linear, so values and derivatives get them alike. */
  private fill(table: Table, leaves: Leaves): void {
    const { column, values } = this;
    const { steps, steady } = this.program;
    for (let k = 0; k < column.length; k++) {
      for (let s = 0; s < steps.length; s++) {
        if (k > 0 && steady[s]) continue;
        const step = steps[s];
        const first = step.kind === "state" || step.kind === "parameter" ? (leaves(step.name)[k] ?? 0) : 0;
        for (let sample = 0; sample < column.length; sample++) column[sample] = first;
        if (step.kind === "state" && k > 0) this.addIntegral(table, step.rate, k - 1);
        else if (step.kind === "sum") for (const operand of step.operands) this.addTerm(table, operand, k);
        else if (step.kind === "product") {
          this.addProduct(table, step.left, step.right, k);
          if (table !== values) this.addProduct(table, step.right, step.left, k);
        } else if (table === values) this.computeValue(step, s, k);
        else if (step.kind === "inverse" || step.kind === "term") this.addProduct(table, step.operand, step.slope, k);
        table.set(s, k, column);
      }
    }
  }

  private addTerm(table: Table, step: number, k: number): void {
    if (!table.isUsed[step]) return;
    const { column } = this;
    for (let sample = 0; sample < column.length; sample++) {
      column[sample] = this.samples.field.add(column[sample], table.entries[table.offset(step, sample) + k]);
    }
  }

  private addIntegral(table: Table, rate: number, k: number): void {
    if (!table.isUsed[rate]) return;
    const { column } = this;
    const { field, precision, integrals } = this.samples;
    const rates = column.map((_, sample) => table.entries[table.offset(rate, sample) + k]);
    for (let sample = 0; sample < precision; sample++) {
      const integral = convolve(rates, 0, integrals, (sample + 1) * precision - 1, precision, field.prime);
      column[sample] = field.add(column[sample], field.mul(this.duration, integral));
    }
  }

  /** Coefficient k of a step's series in `table`, times the value of another step. */
  private addProduct(table: Table, step: number, factor: number, k: number): void {
    const { column, values } = this;
    if (!table.isUsed[step] || !values.isUsed[factor]) return;
    const { field } = this.samples;
    const { steady } = this.program;
    const skipped = steady[factor] ? k : 0;
    const count = steady[step] || steady[factor] ? 1 : k + 1;
    for (let sample = 0; sample < column.length; sample++) {
      const left = table.offset(step, sample) + skipped;
      const right = values.offset(factor, sample) + k - skipped;
      column[sample] = field.add(
        column[sample],
        convolve(table.entries, left, values.entries, right, count, field.prime),
      );
    }
  }

  private computeValue(step: Step, s: number, k: number): void {
    const { column, values, start } = this;
    const { field } = this.samples;
    const { entries } = values;
    if (step.kind === "number") column.fill(field.fromRational(step.value));
    for (let sample = 0; sample < column.length; sample++) {
      if (step.kind === "input") column[sample] = field.mul(start.input(step.name, k), field.pow(sample + 1, k));
      if (step.kind !== "inverse" && step.kind !== "term") continue;
      const own = values.offset(s, sample);
      const operand = values.offset(step.operand, sample);
      if (k === 0) {
        column[sample] = step.kind === "term" ? start.term(step.term, entries[operand]) : field.inv(entries[operand]);
      } else if (step.kind === "inverse") {
        column[sample] = field.neg(
          field.mul(convolve(entries, own, entries, operand + k, k, field.prime), entries[own]),
        );
      } else {
        // Coefficient k - 1 of the chain rule in e.
        const speeds = Int32Array.from({ length: k }, (_, j) => field.mul(j + 1, entries[operand + j + 1]));
        column[sample] = field.div(
          convolve(speeds, 0, entries, values.offset(step.slope, sample) + k - 1, k, field.prime),
          k,
        );
      }
    }
  }
}
