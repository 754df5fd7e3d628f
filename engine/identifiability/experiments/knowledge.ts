import type { PrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { symbolsOf } from "../../model/expression.ts";
import type { Expression } from "../../model/types.ts";
import type { Point } from "./point.ts";
import { Slopes } from "./slopes.ts";

/** Directions in some of the parameters, in reduced echelon form. */
export interface Directions {
  readonly names: readonly string[];
  readonly basis: readonly (readonly number[])[];
  /** For each direction, the name that it alone moves, by 1. */
  readonly leading: readonly string[];
}

export function dot(field: PrimeField, a: ArrayLike<number>, b: readonly number[], offset = 0): number {
  return b.reduce((total, entry, i) => (entry === 0 ? total : field.add(total, field.mul(entry, a[offset + i]))), 0);
}

export function combination(field: PrimeField, { names, basis }: Directions, weights: readonly number[]): number[] {
  const entries = (column: number) => basis.map((vector) => vector[column]);
  return names.map((_, column) => dot(field, entries(column), weights));
}

/** With high probability, what is invisible along this one is so along them all. */
export function randomDirection(field: PrimeField, directions: Directions, random: Random): Map<string, number> {
  const vector = combination(
    field,
    directions,
    directions.basis.map(() => field.random(random)),
  );
  return new Map(directions.names.map((name, column) => [name, vector[column]]));
}

/** The span of the gradients that the experiments are known to determine, at one point. */
export class Knowledge {
  readonly space: RowSpace;
  readonly field: PrimeField;
  private readonly columns: ReadonlyMap<string, number>;
  private kernel: { rank: number; vectors: number[][] } | null = null;

  constructor(
    readonly names: readonly string[],
    readonly point: Point,
    readonly random: Random,
  ) {
    this.field = point.functions.field;
    this.space = new RowSpace(this.field, names.length);
    this.columns = new Map(names.map((name, column) => [name, column]));
  }

  get isFull(): boolean {
    return this.space.rank === this.names.length;
  }

  copy(): Knowledge {
    const copy = new Knowledge(this.names, this.point, this.random);
    for (const row of this.space.reducedRows()) copy.space.add(row);
    return copy;
  }

  /** The names in the expressions that are not known from the outset. */
  unknownsIn(roots: Iterable<Expression>): string[] {
    return symbolsOf(roots).filter((name) => this.columns.has(name));
  }

  /** The entries of the row, from `offset` on, belong to the names. Returns whether it was new. */
  add(names: readonly string[], row: ArrayLike<number>, offset = 0): boolean {
    return this.space.add(this.spread(names, row, offset));
  }

  /** Takes the value of a formula in the parameters as determined. */
  addValue(formula: Expression): void {
    this.space.add(this.gradient(formula));
  }

  determines(formula: Expression): boolean {
    return this.space.contains(this.gradient(formula));
  }

  moves(names: readonly string[], vectors: readonly (readonly number[])[]): boolean {
    const columns = names.map((name) => this.columns.get(name) as number);
    return vectors.some((vector) => columns.some((column) => vector[column] !== 0));
  }

  changesAlong(formula: Expression, vectors: readonly (readonly number[])[]): boolean {
    if (this.unknownsIn([formula]).length === 0) return false;
    const gradient = this.gradient(formula);
    return vectors.some((vector) => dot(this.field, gradient, vector) !== 0);
  }

  /** A basis of the directions that no row sees. */
  nullSpace(): number[][] {
    const { rank } = this.space;
    if (this.kernel?.rank !== rank) this.kernel = { rank, vectors: this.space.nullSpace() };
    return this.kernel.vectors;
  }

  /** What the vectors do to these names. By default they are those of the null space. */
  restrict(names: readonly string[], vectors?: readonly (readonly number[])[]): Directions {
    const columns = names.map((name) => this.columns.get(name) as number);
    const span = new RowSpace(this.field, names.length);
    const parts = vectors?.map((vector) => columns.map((column) => vector[column])) ?? this.nullSpaceIn(names);
    for (const part of parts) if (span.rank < names.length && part.some(Boolean)) span.add(part);
    return { names, basis: span.reducedRows(), leading: span.pivots.map((pivot) => names[pivot]) };
  }

  /** Modulo the rows, a name is a combination of the free columns. That spares the whole null space for a few names. */
  private nullSpaceIn(names: readonly string[]): number[][] {
    const reduced = names.map((name) => this.space.reduce(this.spread([name], [1])));
    const free = [...this.names.keys()].filter((column) => reduced.some((row) => row[column] !== 0));
    return free.map((column) => reduced.map((row) => row[column]));
  }

  private gradient(formula: Expression): number[] {
    const { functions, value } = this.point;
    const names = this.unknownsIn([formula]);
    const program = new Slopes([formula], functions);
    const slopes = names.map((by) => program.at((name) => [value(name), Number(name === by)]).slopes[0]);
    return this.spread(names, slopes);
  }

  /** A row in all the columns, from its entries for some names. */
  spread(names: readonly string[], row: ArrayLike<number>, offset = 0): number[] {
    const whole = new Array<number>(this.names.length).fill(0);
    for (const [index, name] of names.entries()) whole[this.columns.get(name) as number] = row[offset + index];
    return whole;
  }
}
