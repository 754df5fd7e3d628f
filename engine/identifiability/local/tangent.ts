import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import type { PrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { parametersOf } from "../../model/model.ts";
import { compile, type SeriesProgram } from "../../model/series/program.ts";
import { SeriesSolution } from "../../model/series/solution.ts";
import { type Start, startAt } from "../../model/series/start.ts";
import type { Model } from "../../model/types.ts";
import { Sensitivities } from "./sensitivities.ts";
import { InputElimination } from "./unknown-inputs.ts";

export interface ObservedSpace {
  /** The columns are the states, then `parametersOf(model)`. */
  readonly space: RowSpace;
  /** For each output, how many Taylor coefficients raised the rank. They are its first ones. */
  readonly orders: number[];
}

export interface RepeatedExperiments {
  /** What all experiments together determine of the parameters. */
  readonly identifiable: RowSpace;
  /** What one experiment determines of states and parameters, given `identifiable`. */
  readonly observed: RowSpace;
  /** The least number of experiments that reaches `identifiable`. */
  readonly experiments: number;
}

/**
 * The row space of the Jacobian of one experiment's output jets, in a rational model; known parameters count as
 * outputs. Names that `point` lacks, and the inputs' derivatives, are random. Null at a pole.
 * At special initial values the rank may be a lower bound, since there it can pause and grow again.
 */
export function observedSpace(
  model: Model,
  field: PrimeField,
  point: ReadonlyMap<string, number>,
  random: Random,
): ObservedSpace | null {
  return nullAtPole(() => new Tangents(model).observe(field, startAt(field, point, random), []));
}

/**
 * The row space, in `parametersOf(model)`, that any number of generic experiments on a rational model determine at
 * the given parameter values. Parameters without a value are random. Null at a pole.
 */
export function identifiableSpace(
  model: Model,
  field: PrimeField,
  parameterValues: ReadonlyMap<string, number>,
  random: Random,
): RowSpace | null {
  const tangents = new Tangents(model);
  const point = new Map(tangents.parameters.map((name) => [name, parameterValues.get(name) ?? field.random(random)]));
  return nullAtPole(() => tangents.repeat(field, () => startAt(field, point, random)).identifiable);
}

/**
 * How many Taylor coefficients of each output tell all that one experiment can, if every input is tried from the same
 * initial values. Null if that saves less than two orders, or at a pole.
 */
export function orderUnderAllInputs(model: Model, field: PrimeField, random: Random): number | null {
  const tangents = new Tangents(model);
  const point = new Map([...model.states.keys(), ...tangents.parameters].map((name) => [name, field.random(random)]));
  const nextStart = () => startAt(field, point, random);
  return nullAtPole(() => {
    const { space, orders } = tangents.observe(field, nextStart(), []);
    for (let order = 1; order + 2 <= Math.max(...orders); order++) {
      if (tangents.rankUpTo(order, field, nextStart) === space.rank) return order;
    }
    return null;
  });
}

export function nullAtPole<T>(compute: () => T): T | null {
  try {
    return compute();
  } catch (error) {
    if (error instanceof DivisionByZero) return null;
    throw error;
  }
}

/** The Jacobian of a model's output jets (Sedoglavic 2002), compiled once for any number of points and primes. */
export class Tangents {
  readonly parameters: readonly string[];
  readonly program: SeriesProgram;
  private readonly stateCount: number;
  private readonly width: number;
  private readonly gradients: Sensitivities;
  private readonly hasUnknownInputs: boolean;
  private readonly knownRows: number[][];

  constructor(model: Model) {
    this.parameters = parametersOf(model);
    this.program = compile(model, [...model.outputs.values()]);
    this.stateCount = model.states.size;
    this.width = this.stateCount + this.parameters.length;
    const columns = new Map([...model.states.keys(), ...this.parameters].map((name, column) => [name, column]));
    const known = new Set(model.known);
    for (const name of known) columns.delete(name);
    this.gradients = new Sensitivities(this.program, columns, this.width, model.unknownInputs);
    this.hasUnknownInputs = Boolean(model.unknownInputs?.length);
    this.knownRows = this.parameters.flatMap((name, index) =>
      known.has(name) ? [this.parameters.map((_, other) => Number(other === index))] : [],
    );
  }

  /**
   * One experiment, given some rows in the parameters alone. An output is finished at its first dependent row:
   * the time derivative of that relation shows that its next row is dependent too. With unknown inputs, all outputs
   * go on until an order adds nothing that is free of them. Throws DivisionByZero at a pole.
   */
  observe(field: PrimeField, start: Start, given: readonly (readonly number[])[]): ObservedSpace {
    const space = this.spaceOf(field, given);
    const trajectory = new SeriesSolution(this.program, field, start);
    trajectory.extendTo(1);
    const { watched } = this.program;
    const orders = watched.map(() => 0);
    let growing = watched.map((_, output) => output);
    const elimination = new InputElimination(field, this.width);
    for (let order = 0; growing.length > 0 && space.rank < this.width; order++) {
      const roots = growing.map((output) => watched[output]);
      const rows = this.gradients.rows(trajectory, roots, order);
      const rank = space.rank;
      if (this.hasUnknownInputs) for (const row of elimination.add(rows)) space.add(row);
      else growing = growing.filter((_, index) => space.add(rows[index]));
      if (space.rank === rank) break;
      for (const output of growing) orders[output]++;
    }
    return { space, orders };
  }

  /** Experiments with the same parameters, until one teaches nothing new. Throws DivisionByZero at a pole. */
  repeat(field: PrimeField, nextStart: () => Start): RepeatedExperiments {
    let learned: number[][] = [];
    for (let experiments = 0; ; ) {
      const { space } = this.observe(field, nextStart(), learned);
      const { pivots } = space;
      const rank = pivots.filter((pivot) => pivot >= this.stateCount).length;
      const grew = rank > learned.length;
      if (grew) {
        experiments++;
        learned = space
          .reducedRows()
          .slice(pivots.length - rank)
          .map((row) => row.slice(this.stateCount));
      }
      if (grew && rank < this.parameters.length) continue;
      const identifiable = new RowSpace(field, this.parameters.length);
      for (const row of learned) identifiable.add(row);
      return { identifiable, observed: space, experiments: Math.max(experiments, 1) };
    }
  }

  /** Of the first `count` Taylor coefficients of trajectories, drawn until one adds nothing. Throws DivisionByZero. */
  rankUpTo(count: number, field: PrimeField, nextStart: () => Start): number {
    const space = this.spaceOf(field, []);
    for (let rank = -1; rank < space.rank; ) {
      rank = space.rank;
      const trajectory = new SeriesSolution(this.program, field, nextStart());
      for (let order = 0; order < count; order++) {
        for (const row of this.gradients.rows(trajectory, this.program.watched, order)) space.add(row);
      }
    }
    return space.rank;
  }

  private spaceOf(field: PrimeField, parameterRows: readonly (readonly number[])[]): RowSpace {
    const space = new RowSpace(field, this.width);
    for (const row of [...parameterRows, ...this.knownRows]) {
      const padded = new Int32Array(this.width);
      padded.set(row, this.stateCount);
      space.add(padded);
    }
    return space;
  }
}
