import { copyIn, withKernel, wordsAt } from "../../algebra/kernel/instance.ts";
import type { SeriesProgram } from "../../model/series/program.ts";
import type { SeriesSolution } from "../../model/series/solution.ts";

const WEIGHT_ONE = -1;
const NO_RATE = -1;
/** BLOCK in kernel/assembly/adjoints.ts. */
const PADDING = 8;

/**
 * Rows of the Jacobian of Taylor coefficients by initial values and parameters, in reverse mode: the row of order k
 * costs k^2 operations for each product that it depends on, however many columns there are.
 */
export class Sensitivities {
  /** For each step: its first edge, its rate if it is a state, and whether it is steady. Then the count of edges. */
  private readonly steps: Int32Array;
  /** Pairs of steps: the differential of a step is the sum of weight * d(target) over its edges (target, weight). */
  private readonly edges: Int32Array;
  private readonly leaves: { readonly step: number; readonly column: number }[] = [];

  /** The step of each unknown input, or -1 if nothing watched depends on it. */
  private readonly signals: readonly number[];

  /** A parameter without a column counts as a constant, and so does an input that is not among the unknown ones. */
  constructor(
    program: SeriesProgram,
    columns: ReadonlyMap<string, number>,
    private readonly width: number,
    unknownInputs: readonly string[] = [],
  ) {
    this.signals = unknownInputs.map((name) =>
      program.steps.findIndex((step) => step.kind === "input" && step.name === name),
    );
    const steps: number[] = [];
    const edges: number[] = [];
    const isActive: boolean[] = [];
    const connect = (target: number, weight: number) => isActive[target] && edges.push(target, weight);
    program.steps.forEach((step, s) => {
      const before = edges.length;
      steps.push(before / 2, step.kind === "state" ? step.rate : NO_RATE, Number(program.steady[s]));
      if (step.kind === "sum") for (const operand of step.operands) connect(operand, WEIGHT_ONE);
      if (step.kind === "inverse" || step.kind === "term") connect(step.operand, step.slope);
      if (step.kind === "product") {
        connect(step.left, step.right);
        connect(step.right, step.left);
      }
      const column = step.kind === "state" || step.kind === "parameter" ? columns.get(step.name) : undefined;
      if (column !== undefined) this.leaves.push({ step: s, column });
      isActive.push(column !== undefined || this.signals.includes(s) || edges.length > before);
    });
    steps.push(edges.length / 2);
    this.steps = Int32Array.from(steps);
    this.edges = Int32Array.from(edges);
  }

  /**
   * The gradient of coefficient `order` of each root step. After the columns come the unknown inputs' coefficients up to
   * that order, the lowest first. Throws DivisionByZero at a pole.
   */
  rows(trajectory: SeriesSolution, roots: readonly number[], order: number): Int32Array[] {
    trajectory.extendTo(order + 1);
    const { field, coefficients, capacity } = trajectory;
    const count = trajectory.program.steps.length;
    const stride = order + 1 + PADDING;
    return withKernel(undefined, (kernel) => {
      const [steps, edges, series, reciprocals] = [this.steps, this.edges, coefficients, trajectory.reciprocals].map(
        (words) => copyIn(kernel, words),
      );
      const adjoints = kernel.reserve(4 * count * stride);
      const reached = kernel.reserve(count);
      const words = wordsAt(kernel, adjoints, count * stride);
      return roots.map((root) => {
        kernel.sweepAdjoints(
          field.prime,
          steps,
          count,
          edges,
          series,
          capacity,
          reciprocals,
          root,
          order,
          adjoints,
          reached,
        );
        const row = new Int32Array(this.width + (order + 1) * this.signals.length);
        for (const { step, column } of this.leaves) row[column] = words[step * stride];
        this.signals.forEach((step, index) => {
          if (step < 0) return;
          for (let k = 0; k <= order; k++) row[this.width + k * this.signals.length + index] = words[step * stride + k];
        });
        return row;
      });
    });
  }
}
