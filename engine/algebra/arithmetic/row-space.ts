import { LazyRow } from "./lazy-row.ts";
import { nullSpaceOfEchelonForm } from "./linear-algebra.ts";
import type { PrimeField } from "./prime-field.ts";

/** The span of rows over a prime field, grown one row at a time. */
export class RowSpace {
  readonly field: PrimeField;
  readonly width: number;
  /** By column: the row whose leading 1 is there. */
  private readonly rowAt: (Int32Array | undefined)[];
  private readonly sortedPivots: number[] = [];
  private readonly scratch: LazyRow;

  constructor(field: PrimeField, width: number) {
    this.field = field;
    this.width = width;
    this.rowAt = new Array(width).fill(undefined);
    this.scratch = new LazyRow(width);
  }

  get rank(): number {
    return this.sortedPivots.length;
  }

  /** The leading columns, increasing, in step with `reducedRows()`. */
  get pivots(): number[] {
    return [...this.sortedPivots];
  }

  /** Whether the row enlarged the span. */
  add(row: ArrayLike<number>): boolean {
    if (this.rank === this.width) return false;
    const rest = this.remainder(row, 0);
    let pivot = 0;
    while (rest[pivot] === 0) pivot++;
    if (pivot === this.width) return false;
    const inverse = this.field.inv(rest[pivot]);
    for (let j = pivot; j < this.width; j++) rest[j] = this.field.mul(rest[j], inverse);
    this.rowAt[pivot] = rest;
    const place = this.sortedPivots.findIndex((other) => other > pivot);
    this.sortedPivots.splice(place < 0 ? this.rank : place, 0, pivot);
    return true;
  }

  /** The row modulo the span: zero in every pivot column. */
  reduce(row: ArrayLike<number>): number[] {
    return Array.from(this.remainder(row, 0));
  }

  contains(row: ArrayLike<number>): boolean {
    return this.remainder(row, 0).every((value) => value === 0);
  }

  /** The reduced row echelon form. */
  reducedRows(): number[][] {
    return this.sortedPivots.map((pivot) => Array.from(this.remainder(this.rowAt[pivot] as Int32Array, pivot + 1)));
  }

  nullSpace(): number[][] {
    const form = { rows: this.reducedRows(), pivots: this.sortedPivots };
    return nullSpaceOfEchelonForm(this.field, form, this.width);
  }

  private remainder(row: ArrayLike<number>, firstColumn: number): Int32Array {
    const rest = this.scratch.reset(this.field, row);
    for (const pivot of this.sortedPivots) {
      const entry = pivot < firstColumn ? 0 : rest.at(pivot);
      if (entry !== 0) rest.add(this.field.neg(entry), this.rowAt[pivot] as Int32Array, pivot);
    }
    return rest.residues();
  }
}
