// What the phases after an event tell, as rows over the series in a scale e of all the times.
import { subtract, symbol } from "../../model/expression.ts";
import { PhaseSolution, type Samples, type Series } from "../../model/series/phases.ts";
import { compile, type SeriesProgram } from "../../model/series/program.ts";
import type { Expression } from "../../model/types.ts";
import { nullAtPole } from "../local/tangent.ts";
import type { Directions, Knowledge } from "./knowledge.ts";
import type { Piece } from "./piece.ts";
import { functionOf } from "./point.ts";
import type { SeriesRow } from "./series-rows.ts";
import { Slopes } from "./slopes.ts";

/** What it costs to reach one coefficient of a series, in multiplications. */
const ENTRY_WORK = 20;

/**
 * The rows of each phase in turn, with an entry for each direction. An unknown time is determined if the outputs break off from their course there, and
 * is then added to the knowledge. The rows end at a pole, at a time that is not determined, and when `spend`
 * refuses the multiplications.
 */
export function* rowsAfterEvents(
  { course, signalsAtStart }: Piece,
  { names, basis }: Directions,
  samples: Samples,
  knowledge: Knowledge,
  spend: (work: number) => boolean,
): Generator<SeriesRow[]> {
  const { field, point, random } = knowledge;
  const { phases, initial, signals } = course;
  if (!knowledge.determines(phases[0].from)) return;
  const states = [...initial.keys()];
  const directions = basis.map((vector) => new Map(names.map((name, index) => [name, vector[index]])));
  const constants = (roots: Expression[], direction?: ReadonlyMap<string, number>) =>
    new Slopes(roots, point.functions).at((name) => [point.value(name), direction?.get(name) ?? 0]);
  const byState = (series: (position: number) => ArrayLike<number>) =>
    new Map(states.map((name, i) => [name, series(i)]));
  const startOf = (numbers: readonly number[]) => byState((i) => [numbers[i]]);
  let values = startOf(constants([...initial.values()]).values);
  let slopes = directions.map((direction) => startOf(constants([...initial.values()], direction).slopes));
  let previous: { program: SeriesProgram; end: ReadonlyMap<string, ArrayLike<number>> } | null = null;

  for (const [index, { from, rates, outputs }] of phases.entries()) {
    const next = phases.at(index + 1);
    const ends = states.map((name) => next?.jump.get(name) ?? symbol(name));
    const program = compile({ states: rates, outputs, inputs: signals, known: [] }, [
      ...ends,
      ...outputs.values(),
      ...states.map(symbol),
    ]);
    const entries = program.steps.length * samples.precision ** 2 * (directions.length + 1);
    if (!spend(entries * (samples.precision + ENTRY_WORK))) return;
    const duration = next ? constants([subtract(next.from, from)]).values[0] : 1;
    const drawn = new Map(
      signals.map((name) => {
        const [first] = constants([signalsAtStart.get(name) as Expression]).values;
        return [name, Array.from({ length: samples.precision }, (_, k) => (k === 0 ? first : field.random(random)))];
      }),
    );
    const solve = (steps: SeriesProgram, start: (name: string) => ArrayLike<number> | undefined) =>
      nullAtPole(
        () =>
          new PhaseSolution(steps, samples, duration, (name) => start(name) ?? [point.value(name)], {
            input: (name, order) => drawn.get(name)?.[order] as number,
            term: (term, argument) => point.functions.at(functionOf(term), argument),
          }),
      );
    const solution = solve(program, (name) => values.get(name));
    if (!solution) return;
    const places =
      duration === 0
        ? []
        : [...outputs.keys()].flatMap((_, output) =>
            Array.from({ length: samples.precision }, (_, sample) => [states.length + output, sample]),
          );

    if (previous && !knowledge.determines(from)) {
      const unbroken = solve(previous.program, (name) => previous?.end.get(name));
      const differs = ([position, sample]: number[]) =>
        `${solution.valueAt(position, sample)}` !== `${unbroken?.valueAt(position, sample)}`;
      if (!unbroken || !places.some(differs)) return;
      knowledge.addValue(from);
    }

    const rows = places.map((): Series[] => []);
    slopes = directions.map((direction, d) => {
      const slopeAt = solution.differentiate((name) => slopes[d].get(name) ?? [direction.get(name) ?? 0]);
      for (const [r, [position, sample]] of places.entries()) rows[r].push(slopeAt(position, sample));
      return byState((position) => slopeAt(position, 0));
    });
    values = byState((position) => solution.valueAt(position, 0));
    previous = { program, end: byState((position) => solution.valueAt(states.length + outputs.size + position, 0)) };
    yield rows;
  }
}
