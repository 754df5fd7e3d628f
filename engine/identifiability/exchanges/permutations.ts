// Permutations of the names that keep the equations, found by refining colours as for the automorphisms of a graph.
// The colours come from values of the right sides, so it does not matter how those are written.
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { product, sum, symbol } from "../../model/expression.ts";
import { type Functions, variable } from "../../model/rational-model.ts";
import { compile, type SeriesProgram } from "../../model/series/program.ts";
import { SeriesSolution } from "../../model/series/solution.ts";
import { startAt } from "../../model/series/start.ts";
import type { Model } from "../../model/types.ts";
import { Sensitivities } from "../local/sensitivities.ts";
import { nullAtPole } from "../local/tangent.ts";

/** Steps of the model's program, over all rounds of refinement. About half a second. */
const MAX_STEPS = 3e6;

/** A colour for each name. Names of different colours cannot trade places. */
type Colouring = readonly number[];

const countOf = (colours: Colouring) => new Set(colours).size;

export class PermutationSearch {
  private readonly field: PrimeField;
  /** The rates in the order of the states, and last a sum of all right sides with weights. */
  private readonly program: SeriesProgram;
  private readonly gradient: Sensitivities;
  private readonly values = new Map<string, number>();
  private readonly colourIds = new Map<string, number>();
  private readonly start: Colouring;
  private stepsLeft = MAX_STEPS;

  /** `names` are the states, in their order, and then the parameters that may move. Throws WorkLimitExceeded. */
  constructor(
    private readonly model: Model,
    private readonly names: readonly string[],
    private readonly random: Random,
  ) {
    const weighted = [
      ...[...model.states].map(([name, rate]) => product([symbol(`#weight ${name}`), rate])),
      ...[...model.outputs].map(([name, output]) => product([symbol(`#output ${name}`), output])),
    ];
    this.field = randomPrimeField(random);
    this.program = compile(model, [...model.states.values(), sum(weighted)]);
    this.gradient = new Sensitivities(this.program, new Map(names.map((name, column) => [name, column])), names.length);
    this.start = this.refined(names.map((name) => this.colour(`${model.states.has(name)}`)));
  }

  /** Permutations that move the name and very likely keep the equations. Throws WorkLimitExceeded. */
  *moving(name: string): Generator<Functions> {
    const own = this.names.indexOf(name);
    for (const [other, colour] of this.start.entries()) {
      if (other !== own && colour === this.start[own]) yield* this.matchings(this.start, this.start, own, other);
    }
  }

  /** Those that take each colour's names on the left to the same colour's on the right, and `from` to `to`. */
  private *matchings(left: Colouring, right: Colouring, from: number, to: number): Generator<Functions> {
    const mark = this.colour(`marked ${left[from]} ${countOf(left)}`);
    const [ours, theirs] = [left.with(from, mark), right.with(to, mark)].map((colours) => this.refined(colours));
    if (ours.toSorted().join() !== theirs.toSorted().join()) return;
    const next = ours.findIndex((colour, index) => ours.lastIndexOf(colour) > index);
    if (next < 0) {
      const images = ours.map((colour) => this.names[theirs.indexOf(colour)]);
      yield new Map(
        this.names.flatMap((name, index) => (images[index] === name ? [] : [[name, variable(images[index])]])),
      );
      return;
    }
    // Leaving a name in its place comes first, which keeps the permutation short.
    const targets = [...new Set([next, ...theirs.keys()])].filter((index) => theirs[index] === ours[next]);
    for (const target of targets) yield* this.matchings(ours, theirs, next, target);
  }

  /** Gives the names of one colour one value. Then those whose rates or derivatives differ get different colours. */
  private refined(colours: Colouring): Colouring {
    const { names, program, field } = this;
    this.stepsLeft -= program.steps.length + 20 * names.length;
    if (this.stepsLeft < 0) throw new WorkLimitExceeded("the search for permutations");
    const keys = new Map(
      names.flatMap((name, index) => [
        [name, `#value ${colours[index]}`],
        [`#weight ${name}`, `#weight ${colours[index]}`],
      ]),
    );
    const value = (name: string) => this.value(keys.get(name) ?? name);
    const start = { ...startAt(field, new Map(), this.random), value, input: value };
    const series = new SeriesSolution(program, field, start);
    // Equal values can meet at a pole such as 1/(a - b). The colours then stay, and marking a name parts them.
    const slopes = nullAtPole(() => this.gradient.rows(series, program.watched.slice(-1), 0)[0]);
    if (!slopes) return colours;
    const rateOf = (index: number) => (index < this.model.states.size ? series.watched(index, 0) : 0);
    const finer = colours.map((colour, index) => this.colour(`${colour} ${slopes[index]} ${rateOf(index)}`));
    return countOf(finer) > countOf(colours) ? this.refined(finer) : finer;
  }

  private colour(description: string): number {
    if (!this.colourIds.has(description)) this.colourIds.set(description, this.colourIds.size);
    return this.colourIds.get(description) as number;
  }

  private value(key: string): number {
    if (!this.values.has(key)) this.values.set(key, this.field.random(this.random));
    return this.values.get(key) as number;
  }
}
