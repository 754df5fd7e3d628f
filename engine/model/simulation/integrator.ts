// The implicit half of Kennedy and Carpenter's ARK4(3)6L[2]SA: order 4 with an embedded order 3, L-stable and stiffly
// accurate. Its stages share one matrix, and include both ends of a step, so that a jump of an input is noticed.
import { factorLu } from "./lu.ts";

export class SimulationError extends Error {
  constructor(cause: string) {
    super(cause);
    this.name = "SimulationError";
  }
}

export type Rates = (time: number, state: Float64Array, rates: Float64Array) => void;

export interface Tolerances {
  readonly relativeTolerance: number;
  readonly absoluteTolerance: number;
  /** Between two reported times, rejected steps included. */
  readonly maxSteps: number;
}

const DIAGONAL = 1 / 4;
const NODES = [0, 1 / 2, 83 / 250, 31 / 50, 17 / 20, 1];
const BELOW_DIAGONAL = [
  [],
  [1 / 4],
  [8611 / 62500, -1743 / 31250],
  [5012029 / 34652500, -654441 / 2922500, 174375 / 388108],
  [15267082809 / 155376265600, -71443401 / 120774400, 730878875 / 902184768, 2285395 / 8070912],
  [82889 / 524892, 0, 15625 / 83664, 69875 / 102672, -2260 / 8211],
];
const EMBEDDED = [
  4586570599 / 29645900160,
  0,
  178811875 / 945068544,
  814220225 / 1159782912,
  -3700637 / 11593932,
  61727 / 225920,
];
const ERROR_WEIGHTS = [...BELOW_DIAGONAL[5], DIAGONAL].map((weight, stage) => weight - EMBEDDED[stage]);

const MAX_NEWTON_ITERATIONS = 7;
/** As a share of the tolerance. */
const NEWTON_ACCURACY = 0.02;
/** A Jacobian is kept until Newton's method fails with it, or it is this many steps old. */
const MAX_JACOBIAN_AGE = 20;
/** How closely the moment of an event is found, as a share of the time. It is below any useful tolerance. */
const MOMENT_ACCURACY = 1e-12;

/** A state that starts at 0 can dip below it by less than the tolerance, where x^n and roots have no value. */
function forgivingRounding(rates: Rates, tolerance: number): Rates {
  return (time, state, results) => {
    rates(time, state, results);
    if (!results.some(Number.isNaN)) return;
    const lifted = state.map((value) => (value < 0 && value > -tolerance ? 0 : value));
    rates(time, lifted, results);
  };
}

export class Integrator {
  time: number;
  state: Float64Array;
  private readonly rates: Rates;
  private readonly tolerances: Tolerances;
  private readonly slopes: Float64Array[];
  private stepSize = 0;
  private jacobian: Float64Array[] = [];
  private jacobianAge = MAX_JACOBIAN_AGE;
  private factored: { step: number; solve: (vector: Float64Array) => void } | null = null;

  constructor(rates: Rates, time: number, state: Float64Array, tolerances: Tolerances) {
    this.rates = forgivingRounding(rates, tolerances.absoluteTolerance);
    this.time = time;
    this.state = state;
    this.tolerances = tolerances;
    this.slopes = NODES.map(() => new Float64Array(state.length));
  }

  /**
   * Steps to `end` exactly, or else to just after the moment from which `isPast` holds, found by halving the step.
   * Throws SimulationError if the solution cannot be followed that far.
   */
  advance(end: number, isPast?: (time: number, state: Float64Array) => boolean): void {
    this.stepSize ||= (end - this.time) * 1e-4;
    for (let steps = 0; this.time < end; steps++) {
      if (steps === this.tolerances.maxSteps) throw this.failure(`${steps} steps were not enough`);
      this.rates(this.time, this.state, this.slopes[0]);
      if (!this.slopes[0].every(Number.isFinite)) throw this.failure("a rate is not a finite number");
      if (this.jacobianAge >= MAX_JACOBIAN_AGE) this.updateJacobian();
      const smallest = Math.max(4 * Number.EPSILON * Math.abs(this.time), 1e-100);
      const remaining = end - this.time;
      const step = Math.min(Math.max(this.stepSize, smallest), remaining);
      const trial = this.tryStep(step);
      // No step is short enough to resolve a jump of a rate from a state of 0, but the shortest errs only by rounding.
      if (trial && (trial.error <= 1 || (step <= smallest && steps < this.tolerances.maxSteps / 2))) {
        const time = step === remaining ? end : this.time + step;
        const hasPassed = isPast?.(time, trial.state);
        if (hasPassed && step > Math.max(smallest, MOMENT_ACCURACY * Math.abs(end))) {
          this.stepSize = step / 2;
          continue;
        }
        this.time = time;
        this.state = trial.state;
        if (hasPassed) return;
        this.jacobianAge++;
        if (step < this.stepSize) continue;
      } else if (step <= smallest) throw this.failure("the solution blows up or leaves the domain of a function");
      if (trial) {
        const factor = Math.min(5, Math.max(0.2, 0.85 * trial.error ** -0.25));
        // A small gain is not worth factoring the matrix again.
        this.stepSize = factor > 1 && factor < 1.25 ? step : step * factor;
      } else if (this.jacobianAge > 0) this.jacobianAge = MAX_JACOBIAN_AGE;
      else this.stepSize = step / 4;
    }
  }

  private failure(cause: string): SimulationError {
    return new SimulationError(`the simulation stopped at t = ${Number(this.time.toPrecision(6))}: ${cause}`);
  }

  /** By forward differences, which is enough: it only steers Newton's method. */
  private updateJacobian(): void {
    const { state, slopes } = this;
    const { absoluteTolerance, relativeTolerance } = this.tolerances;
    const moved = new Float64Array(state.length);
    this.jacobian = Array.from(state, () => new Float64Array(state.length));
    state.forEach((value, column) => {
      const change = 1e-8 * Math.max(Math.abs(value), absoluteTolerance / relativeTolerance);
      state[column] = value + change;
      this.rates(this.time, state, moved);
      state[column] = value;
      moved.forEach((rate, row) => {
        this.jacobian[row][column] = Number.isFinite(rate) ? (rate - slopes[0][row]) / change : 0;
      });
    });
    this.jacobianAge = 0;
    this.factored = null;
  }

  private solverFor(step: number): (vector: Float64Array) => void {
    if (this.factored?.step !== step) {
      const matrix = this.jacobian.map((row, index) => {
        const scaled = row.map((entry) => -step * DIAGONAL * entry);
        scaled[index] += 1;
        return scaled;
      });
      this.factored = { step, solve: factorLu(matrix) };
    }
    return this.factored.solve;
  }

  /** Null if Newton's method does not converge. An error of 1 is the tolerance. */
  private tryStep(step: number): { state: Float64Array; error: number } | null {
    const { slopes } = this;
    const solve = this.solverFor(step);
    const value = new Float64Array(this.state.length);
    const scale = step * DIAGONAL;
    for (let stage = 1; stage < NODES.length; stage++) {
      const base = this.addSlopes(this.state.slice(), BELOW_DIAGONAL[stage], step);
      for (let index = 0; index < base.length; index++) value[index] = base[index] + scale * slopes[stage - 1][index];
      if (!this.solveStage(this.time + NODES[stage] * step, base, scale, value, solve)) return null;
      for (let index = 0; index < base.length; index++) slopes[stage][index] = (value[index] - base[index]) / scale;
    }
    const error = this.addSlopes(new Float64Array(value.length), ERROR_WEIGHTS, step);
    // Shampine's filter: without it the estimate is far too large in stiff components.
    solve(error);
    return { state: value, error: this.norm(error, value) };
  }

  private addSlopes(target: Float64Array, weights: readonly number[], step: number): Float64Array {
    weights.forEach((weight, stage) => {
      const slope = this.slopes[stage];
      for (let index = 0; index < target.length; index++) target[index] += step * weight * slope[index];
    });
    return target;
  }

  /** Improves `value` until value = base + scale * rates(time, value). */
  private solveStage(
    time: number,
    base: Float64Array,
    scale: number,
    value: Float64Array,
    solve: (vector: Float64Array) => void,
  ): boolean {
    const change = new Float64Array(value.length);
    let previous = Number.POSITIVE_INFINITY;
    for (let iteration = 0; iteration < MAX_NEWTON_ITERATIONS; iteration++) {
      this.rates(time, value, change);
      for (let index = 0; index < value.length; index++) {
        change[index] = base[index] + scale * change[index] - value[index];
      }
      solve(change);
      for (let index = 0; index < value.length; index++) value[index] += change[index];
      const size = this.norm(change, value);
      if (size < NEWTON_ACCURACY) return true;
      if (!(size < previous)) return false;
      previous = size;
    }
    return false;
  }

  private norm(vector: Float64Array, next: Float64Array): number {
    const { absoluteTolerance, relativeTolerance } = this.tolerances;
    let largest = 0;
    for (let index = 0; index < vector.length; index++) {
      const size = Math.max(Math.abs(this.state[index]), Math.abs(next[index]));
      largest = Math.max(largest, Math.abs(vector[index]) / (absoluteTolerance + relativeTolerance * size));
    }
    return largest;
  }
}
