import type { PrimeField } from "../../algebra/arithmetic/prime-field.ts";
import { convolve } from "./convolution.ts";
import type { SeriesProgram, Step } from "./program.ts";
import type { Start } from "./start.ts";

/** The power series of every step of a program along one solution, modulo a prime. TaylorExpansion serves other rings. */
export class SeriesSolution {
  /** Coefficient k of step s is at s * capacity + k. */
  coefficients = new Int32Array(0);
  capacity = 0;
  /** 1/k at k. */
  readonly reciprocals = [0];
  private length = 0;

  constructor(
    readonly program: SeriesProgram,
    readonly field: PrimeField,
    private readonly start: Start,
  ) {}

  /** A Taylor coefficient of a watched expression, by its position. Throws DivisionByZero at a pole. */
  watched(position: number, order: number): number {
    this.extendTo(order + 1);
    return this.coefficients[this.program.watched[position] * this.capacity + order];
  }

  /** Throws DivisionByZero at a pole. */
  extendTo(length: number): void {
    if (length > this.capacity) this.grow(Math.max(length, 2 * this.capacity, 8));
    const { steps, steady } = this.program;
    for (let k = this.length; k < length; k++) {
      if (k > 0) this.reciprocals[k] = this.field.inv(k);
      for (let s = 0; s < steps.length; s++) {
        if (k === 0 || !steady[s]) this.coefficients[s * this.capacity + k] = this.coefficient(steps[s], s, k);
      }
      this.length = k + 1;
    }
  }

  private grow(capacity: number): void {
    const larger = new Int32Array(this.program.steps.length * capacity);
    for (let s = 0; s < this.program.steps.length; s++) {
      for (let k = 0; k < this.length; k++) larger[s * capacity + k] = this.coefficients[s * this.capacity + k];
    }
    this.coefficients = larger;
    this.capacity = capacity;
  }

  private coefficient(step: Step, s: number, k: number): number {
    const { field, capacity, coefficients: c } = this;
    switch (step.kind) {
      case "number":
        return field.fromRational(step.value);
      case "parameter":
        return this.start.value(step.name);
      case "input":
        return this.start.input(step.name, k);
      case "state":
        return k === 0 ? this.start.value(step.name) : field.mul(c[step.rate * capacity + k - 1], this.reciprocals[k]);
      case "sum": {
        let total = 0;
        for (const operand of step.operands) total = field.add(total, c[operand * capacity + k]);
        return total;
      }
      case "product": {
        const left = step.left * capacity;
        const right = step.right * capacity;
        if (this.program.steady[step.left]) return field.mul(c[left], c[right + k]);
        if (this.program.steady[step.right]) return field.mul(c[left + k], c[right]);
        return convolve(c, left, c, right + k, k + 1, field.prime);
      }
      case "inverse": {
        if (k === 0) return field.inv(c[step.operand * capacity]);
        const rest = convolve(c, s * capacity, c, step.operand * capacity + k, k, field.prime);
        return field.neg(field.mul(rest, c[s * capacity]));
      }
      case "term": {
        if (k === 0) return this.start.term(step.term, c[step.operand * capacity]);
        // Coefficient k - 1 of the chain rule, term' = slope * operand'.
        let total = 0;
        for (let j = 1; j <= k; j++) {
          const speed = field.mul(j, c[step.operand * capacity + j]);
          total = field.add(total, field.mul(speed, c[step.slope * capacity + k - j]));
        }
        return field.mul(total, this.reciprocals[k]);
      }
    }
  }
}
