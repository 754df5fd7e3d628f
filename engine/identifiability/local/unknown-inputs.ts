import type { PrimeField } from "../../algebra/arithmetic/prime-field.ts";

/**
 * Combines rows of Sensitivities so that the unknown inputs' coefficients cancel. What is left holds whatever those
 * inputs are. At a generic point, what one order leaves is a function of what the order before left (the structure
 * algorithm of control theory), so once an order adds nothing, no later one does.
 */
export class InputElimination {
  /** By column: the row whose last entry is a 1 there. */
  private readonly rowAt = new Map<number, Int32Array>();

  /** `width` counts the columns before those of the inputs. */
  constructor(
    private readonly field: PrimeField,
    private readonly width: number,
  ) {}

  /** How many rows it took to determine coefficients of the inputs. */
  get rank(): number {
    return this.rowAt.size;
  }

  /** The new combinations that these rows allow. The rows are overwritten. */
  add(rows: readonly Int32Array[]): Int32Array[] {
    return rows.filter((row) => this.cancels(row)).map((row) => row.subarray(0, this.width));
  }

  private cancels(row: Int32Array): boolean {
    const { field } = this;
    for (let column = row.length - 1; column >= this.width; column--) {
      const entry = row[column];
      if (entry === 0) continue;
      const earlier = this.rowAt.get(column);
      if (!earlier) {
        const inverse = field.inv(entry);
        this.rowAt.set(
          column,
          row.map((value) => field.mul(value, inverse)),
        );
        return false;
      }
      for (let j = 0; j <= column; j++) row[j] = field.sub(row[j], field.mul(entry, earlier[j]));
    }
    return true;
  }
}
