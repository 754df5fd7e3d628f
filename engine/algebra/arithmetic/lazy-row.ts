import type { PrimeField } from "./prime-field.ts";

/**
 * Rounding puts a sum of n products of residues off by at most n^2 * p^2 / 2^53. For this n that is p / 4 at most,
 * so the quotient by p comes out close enough to leave a remainder between -p and p.
 */
const MOST_PRODUCTS = 1024;

/**
 * A row modulo a prime that multiples of other rows are added to, in less than half the time of reducing each product.
 * An entry is kept roughly, as a double, and exactly in its low 32 bits. The double gives its quotient by the prime,
 * and the low bits then give the remainder.
 */
export class LazyRow {
  private readonly rough: Float64Array;
  private readonly low: Int32Array;
  private prime = 0;
  private products = 0;

  constructor(width: number) {
    this.rough = new Float64Array(width);
    this.low = new Int32Array(width);
  }

  /** Starts again from these residues, with zeros after them. */
  reset({ prime }: Pick<PrimeField, "prime">, values: ArrayLike<number> = []): this {
    this.prime = prime;
    this.rough.fill(0, values.length).set(values);
    this.low.fill(0, values.length).set(values);
    this.products = 0;
    return this;
  }

  set(column: number, value: number): void {
    this.rough[column] = value;
    this.low[column] = value;
  }

  at(column: number): number {
    const rough = this.rough[column];
    if (rough === 0) return 0;
    const { prime } = this;
    const rest = (this.low[column] - Math.imul(rough / prime + 0.5, prime)) | 0;
    return rest + ((rest >> 31) & prime);
  }

  residues(): Int32Array {
    const residues = new Int32Array(this.low.length);
    for (let column = 0; column < residues.length; column++) residues[column] = this.at(column);
    return residues;
  }

  /** Adds a multiple of a row that is zero before the column `start`. */
  add(factor: number, values: Int32Array, start = 0): void {
    this.makeRoom();
    const { rough, low } = this;
    for (let column = start; column < values.length; column++) {
      rough[column] += factor * values[column];
      low[column] += Math.imul(factor, values[column]);
    }
  }

  /** The same for a row with these distinct columns, whose values follow one another from `first` on. */
  addSparse(factor: number, columns: Int32Array, values: Int32Array, first: number): void {
    this.makeRoom();
    const { rough, low } = this;
    for (let term = 0; term < columns.length; term++) {
      rough[columns[term]] += factor * values[first + term];
      low[columns[term]] += Math.imul(factor, values[first + term]);
    }
  }

  private makeRoom(): void {
    if (this.products === MOST_PRODUCTS) this.reset({ prime: this.prime }, this.residues());
    this.products++;
  }
}
