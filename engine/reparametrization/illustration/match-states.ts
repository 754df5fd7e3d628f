import type { Random } from "../../algebra/arithmetic/random.ts";
import { differentiate, symbolsOf } from "../../model/expression.ts";
import { factorLu } from "../../model/simulation/lu.ts";
import { evaluateNumerically, FloatProgram } from "../../model/simulation/program.ts";
import type { Expression } from "../../model/types.ts";
import type { Values } from "./scenario.ts";

const STARTS = 6;
const STEPS = 60;
const TOLERANCE = 1e-12;

/**
 * Changes the states in `start`, by Newton steps of least norm, until the formulas have the values that they have at
 * `target`. Null if that does not converge. This is for drawing alone, so one solution in floating point is enough.
 */
export function matchStates(
  formulas: readonly Expression[],
  states: ReadonlyMap<string, unknown>,
  { start, target }: { start: Values; target: Values },
  random: Random,
): Values | null {
  const unknowns = symbolsOf(formulas).filter((name) => states.has(name));
  const others = [...start.keys()].filter((name) => !unknowns.includes(name));
  const derivatives = unknowns.flatMap((name) => differentiate(formulas, name));
  const program = new FloatProgram([...formulas, ...derivatives], [...unknowns, ...others]);
  const wanted = evaluateNumerically(formulas, target);
  const origin = unknowns.map((name) => start.get(name) as number);
  const scales = origin.map((value) => Math.abs(value) || Math.max(...origin.map(Math.abs)) || 1);
  const results = new Float64Array(formulas.length + derivatives.length);
  const dot = (a: readonly number[], b: ArrayLike<number>) => a.reduce((total, value, k) => total + value * b[k], 0);

  for (let attempt = 0; attempt < STARTS; attempt++) {
    let point = origin.map((value, k) => (attempt === 0 ? value : (scales[k] * (random.below(400) - 100)) / 100));
    for (let step = 0; step < STEPS; step++) {
      program.registers.set([...point, ...others.map((name) => start.get(name) as number)]);
      program.run(results);
      const gradients = formulas.map((_, row) =>
        scales.map((scale, k) => scale * results[(k + 1) * formulas.length + row]),
      );
      const norms = gradients.map((gradient) => Math.sqrt(dot(gradient, gradient)) || 1);
      const errors = Float64Array.from(wanted, (value, row) => (value - results[row]) / norms[row]);
      const allowed = (row: number) => TOLERANCE * Math.min(1 + Math.abs(wanted[row] / norms[row]), 1e3);
      if (errors.every((error, row) => Math.abs(error) <= allowed(row)))
        return new Map([...start, ...unknowns.map((name, k) => [name, point[k]] as const)]);
      const rows = gradients.map((gradient, row) => gradient.map((value) => value / norms[row]));
      factorLu(rows.map((a, i) => Float64Array.from(rows, (b, j) => dot(a, b) + (i === j ? 1e-14 : 0))))(errors);
      const columns = scales.map((_, k) => rows.map((row) => row[k]));
      point = point.map((value, k) => value + scales[k] * dot(columns[k], errors));
      if (!point.every(Number.isFinite)) break;
    }
  }
  return null;
}
