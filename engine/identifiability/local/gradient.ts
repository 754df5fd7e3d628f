import { dotProduct } from "./convolution.ts";
import type { Program } from "./program.ts";
import type { Trajectory } from "./series.ts";

const WEIGHT_ONE = -1;
const NONE = -1;

/**
 * Rows of the Jacobian of Taylor coefficients by initial values and parameters, in reverse mode: the row of order k
 * costs k^2 operations for each product that it depends on, however many columns there are.
 */
export class Gradients {
  /** The differential of step s is the sum of weight * d(target) over the edges firstEdge[s] to firstEdge[s + 1]. */
  private readonly firstEdge: Int32Array;
  private readonly targets: Int32Array;
  private readonly weights: Int32Array;
  private readonly rates: Int32Array;
  private readonly columns: Int32Array;
  private readonly steady: Uint8Array;
  private readonly reached: Uint8Array;
  private adjoints = new Int32Array(0);

  /** A parameter without a column counts as a constant. */
  constructor(
    program: Program,
    columns: ReadonlyMap<string, number>,
    private readonly width: number,
  ) {
    const { steps } = program;
    this.firstEdge = new Int32Array(steps.length + 1);
    this.rates = new Int32Array(steps.length).fill(NONE);
    this.columns = new Int32Array(steps.length).fill(NONE);
    this.steady = Uint8Array.from(program.steady, Number);
    this.reached = new Uint8Array(steps.length);
    const targets: number[] = [];
    const weights: number[] = [];
    const connect = (target: number, weight: number) => {
      const isConstant = this.columns[target] === NONE && this.firstEdge[target] === this.firstEdge[target + 1];
      if (isConstant) return;
      targets.push(target);
      weights.push(weight);
    };
    steps.forEach((step, s) => {
      if (step.kind === "state") this.rates[s] = step.rate;
      if (step.kind === "state" || step.kind === "parameter") this.columns[s] = columns.get(step.name) ?? NONE;
      if (step.kind === "sum") for (const operand of step.operands) connect(operand, WEIGHT_ONE);
      if (step.kind === "inverse" || step.kind === "term") connect(step.operand, step.slope);
      if (step.kind === "product") {
        connect(step.left, step.right);
        connect(step.right, step.left);
      }
      this.firstEdge[s + 1] = targets.length;
    });
    this.targets = Int32Array.from(targets);
    this.weights = Int32Array.from(weights);
  }

  /** The gradient of coefficient `order` of a step. Throws DivisionByZero at a pole. */
  row(trajectory: Trajectory, step: number, order: number): Int32Array {
    const length = order + 1;
    trajectory.extendTo(length);
    const size = this.reached.length * length;
    if (size > this.adjoints.length) this.adjoints = new Int32Array(2 * size);
    else this.adjoints.fill(0, 0, size);
    this.reached.fill(0);
    this.reached[step] = 1;
    this.adjoints[step * length + order] = 1;
    for (let k = order; k >= 0; k--) this.passBack(trajectory, k, length);
    const row = new Int32Array(this.width);
    for (let s = 0; s < this.columns.length; s++) {
      if (this.columns[s] !== NONE) row[this.columns[s]] = this.adjoints[s * length];
    }
    return row;
  }

  /** Completes the adjoint of every coefficient of order k, given those of higher orders. */
  private passBack(trajectory: Trajectory, k: number, length: number): void {
    const { field, coefficients, capacity } = trajectory;
    const { adjoints, reached, steady, firstEdge, targets, weights, rates } = this;
    for (let s = reached.length - 1; s >= 0; s--) {
      if (reached[s] === 0) continue;
      const own = s * length + k;
      if (k > 0 && rates[s] !== NONE) {
        const rate = rates[s] * length + k - 1;
        adjoints[rate] = field.add(adjoints[rate], field.mul(adjoints[own], trajectory.reciprocals[k]));
        reached[rates[s]] = 1;
      }
      for (let edge = firstEdge[s]; edge < firstEdge[s + 1]; edge++) {
        const target = targets[edge];
        if (k > 0 && steady[target] === 1) continue;
        const weight = weights[edge];
        let share = adjoints[own];
        if (weight !== WEIGHT_ONE) {
          share =
            steady[weight] === 1
              ? field.mul(share, coefficients[weight * capacity])
              : dotProduct(adjoints, own, coefficients, weight * capacity, 1, length - k, field.prime);
        }
        adjoints[target * length + k] = field.add(adjoints[target * length + k], share);
        reached[target] = 1;
      }
    }
  }
}
