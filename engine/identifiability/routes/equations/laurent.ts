import { DivisionByZero } from "../../../algebra/arithmetic/field.ts";
import type { PrimeField } from "../../../algebra/arithmetic/prime-field.ts";

export const MAX_PRECISION = 60;

/**
 * t^valuation * (digits[0] + digits[1] * t + ... + O(t^digits.length)), with digits[0] not zero. Without digits,
 * nothing is known but that the series is O(t^valuation); the exact zero has an infinite valuation.
 */
export interface Laurent<Digit = number> {
  readonly valuation: number;
  readonly digits: readonly Digit[];
}

const isExactZero = ({ valuation }: Laurent) => valuation === Number.POSITIVE_INFINITY;

/** Laurent series modulo a prime, like floating-point numbers that keep only the digits known to be right. */
export class LaurentRing {
  readonly zero: Laurent = { valuation: Number.POSITIVE_INFINITY, digits: [] };
  private readonly field: PrimeField;
  private readonly precision: number;

  constructor(field: PrimeField, precision: number) {
    this.field = field;
    this.precision = precision;
  }

  sub(a: Laurent, b: Laurent): Laurent {
    if (isExactZero(b)) return a;
    const end = Math.min(a.valuation + a.digits.length, b.valuation + b.digits.length);
    const digits: number[] = [];
    for (let power = Math.min(a.valuation, b.valuation); power < end; power++) {
      const left = power < a.valuation ? 0 : a.digits[power - a.valuation];
      const right = power < b.valuation ? 0 : b.digits[power - b.valuation];
      if (digits.length > 0 || left !== right) digits.push(this.field.sub(left, right));
    }
    return { valuation: end - digits.length, digits };
  }

  mul(a: Laurent, b: Laurent): Laurent {
    if (isExactZero(a) || isExactZero(b)) return this.zero;
    const { prime } = this.field;
    const reciprocal = 1 / prime;
    const left = a.digits;
    const right = b.digits;
    const digits = new Array<number>(Math.min(left.length, right.length));
    for (let k = 0; k < digits.length; k++) {
      // The sum in doubles gives its quotient by the prime, and its low 32 bits then give the remainder.
      let rough = 0;
      let low = 0;
      for (let j = 0; j <= k; j++) {
        rough += left[j] * right[k - j];
        low = (low + Math.imul(left[j], right[k - j])) | 0;
      }
      const rest = (low - Math.imul(rough * reciprocal + 0.5, prime)) | 0;
      digits[k] = rest + ((rest >> 31) & prime);
    }
    return { valuation: a.valuation + b.valuation, digits };
  }

  /** Throws DivisionByZero unless the series is known not to be zero. */
  inv(a: Laurent): Laurent {
    if (a.digits.length === 0) throw new DivisionByZero();
    const { field } = this;
    const digits = [field.inv(a.digits[0])];
    for (let k = 1; k < a.digits.length; k++) {
      let sum = 0;
      for (let j = 1; j <= k; j++) sum = field.sub(sum, field.mul(a.digits[j], digits[k - j]));
      digits.push(field.mul(sum, digits[0]));
    }
    return { valuation: -a.valuation, digits };
  }

  /** The product of q over the roots of p, both given by their coefficients. Throws DivisionByZero like `inv`. */
  norm(q: readonly Laurent[], p: readonly Laurent[]): Laurent {
    const degree = p.length - 1;
    const inverse = this.inv(p[degree]);
    const monic = p.slice(0, degree).map((coefficient) => this.mul(coefficient, inverse));
    const timesRootPlus = (row: readonly Laurent[], constant: Laurent) =>
      monic.map((coefficient, k) => this.sub(k === 0 ? constant : row[k - 1], this.mul(row[degree - 1], coefficient)));
    const rows = [
      q.reduceRight(
        timesRootPlus,
        monic.map(() => this.zero),
      ),
    ];
    while (rows.length < degree) rows.push(timesRootPlus(rows[rows.length - 1], this.zero));
    return this.determinant(rows as Laurent[][]);
  }

  /** Pivots of least valuation lose the fewest digits. The rows are used up. */
  private determinant(rows: Laurent[][]): Laurent {
    let product: Laurent = { valuation: 0, digits: new Array<number>(this.precision).fill(0).with(0, 1) };
    while (rows.length > 0) {
      const sizes = rows.map(([first]) => (first.digits.length > 0 ? first.valuation : Number.POSITIVE_INFINITY));
      const best = sizes.indexOf(Math.min(...sizes));
      const [pivotRow] = rows.splice(best, 1);
      const pivot = pivotRow.shift() as Laurent;
      product = this.mul(product, best % 2 === 0 ? pivot : this.sub(this.zero, pivot));
      if (pivot.digits.length === 0) throw new DivisionByZero();
      const inverse = rows.length > 0 ? this.inv(pivot) : this.zero;
      for (const row of rows) {
        const factor = this.mul(row.shift() as Laurent, inverse);
        for (let column = 0; column < row.length; column++)
          row[column] = this.sub(row[column], this.mul(factor, pivotRow[column]));
      }
    }
    return product;
  }
}
