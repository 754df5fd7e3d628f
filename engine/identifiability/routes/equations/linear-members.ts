// The input-output equations that are linear, read off random trajectories with no elimination. A model whose one
// hard equation defeats the resultants often has many, and a linear model has no others.
import { type PrimeField, randomPrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { RowSpace } from "../../../algebra/arithmetic/row-space.ts";
import { ONE, symbol } from "../../../model/expression.ts";
import { parametersOf } from "../../../model/model.ts";
import { compile, type SeriesProgram } from "../../../model/series/program.ts";
import { SeriesSolution } from "../../../model/series/solution.ts";
import { startAt } from "../../../model/series/start.ts";
import type { Model } from "../../../model/types.ts";
import { nullAtPole } from "../../local/tangent.ts";
import { distinctMembers, type MemberBox, type MemberSource } from "./pool.ts";

/** A value of the members takes as many trajectories as there are columns, and the cube of that to reduce them. */
const MAX_COLUMNS = 100;

/** A Taylor coefficient of a watched series. */
interface Column {
  readonly series: number;
  readonly order: number;
}

export class LinearMembers implements MemberSource {
  readonly generating: readonly number[] | null;
  readonly distinct: readonly number[];
  private readonly parameters: readonly string[];
  private readonly program: SeriesProgram;
  private readonly random: Random;
  /** The independent columns that the equations use, and then each equation's leader. */
  private readonly columns: readonly Column[];
  private readonly basisSize: number;

  constructor(model: Model, observableDimension: number, random: Random) {
    const given = [ONE, ...model.inputs.map(symbol)];
    this.parameters = parametersOf(model);
    this.program = compile(model, [...given, ...model.outputs.values()]);
    this.random = random;
    const width = this.program.watched.length;
    const depth = Math.min(model.states.size + 1, Math.floor(MAX_COLUMNS / (width - 1)));
    const all = Array.from({ length: depth * width }, (_, index) => ({
      series: index % width,
      order: Math.floor(index / width),
    }))
      .filter(({ series, order }) => series > 0 || order === 0)
      .sort((a, b) => Number(a.series >= given.length) - Number(b.series >= given.length));

    const field = randomPrimeField(random);
    const point = this.parameters.map(() => field.random(random));
    const space = this.sampled(field, point, all, all.length);
    const rows = space?.reducedRows() ?? [];
    const pivots = space?.pivots ?? [...all.keys()];
    const dependent = [...all.keys()].filter((column) => !pivots.includes(column));
    // The later dependent columns of an output come from the derivatives of its first equation.
    const leaders = dependent.filter(
      (column) => column === dependent.find((other) => all[other].series === all[column].series),
    );
    const basis = pivots.filter((_, row) => leaders.some((column) => rows[row][column] !== 0));
    this.columns = [...basis, ...leaders].map((column) => all[column]);
    this.basisSize = basis.length;
    const values = this.valuesAt(field, point);
    this.distinct = distinctMembers(field, values ?? []);
    const order = leaders.reduce((total, column) => total + all[column].order, 0);
    const isWhole = values !== null && leaders.length === model.outputs.size && order === observableDimension;
    this.generating = isWhole ? this.distinct : null;
  }

  box(members: readonly number[]): MemberBox {
    const evaluate = (field: PrimeField, points: readonly number[][]) =>
      points
        .map((point) => this.valuesAt(field, point))
        .map((values) => values && members.map((member) => values[member]));
    return { variables: this.parameters, count: members.length, cost: this.columns.length ** 3, evaluate };
  }

  private valuesAt(field: PrimeField, point: readonly number[]): number[] | null {
    const { basisSize } = this;
    const space = this.sampled(field, point, this.columns, basisSize);
    if (!space || space.rank < basisSize || space.pivots.some((pivot) => pivot >= basisSize)) return null;
    return space.reducedRows().flatMap((row) => row.slice(basisSize));
  }

  /** One row for each trajectory. Null at a pole. */
  private sampled(field: PrimeField, point: readonly number[], columns: readonly Column[], count: number) {
    const values = new Map(this.parameters.map((name, index) => [name, point[index]]));
    const start = startAt(field, values, this.random);
    return nullAtPole(() => {
      const space = new RowSpace(field, columns.length);
      for (let row = 0; row < count && space.rank === row; row++) {
        const trajectory = new SeriesSolution(this.program, field, start);
        space.add(columns.map(({ series, order }) => trajectory.watched(series, order)));
      }
      return space;
    });
  }
}
