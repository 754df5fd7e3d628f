import { isPrime, PrimeField } from "../../arithmetic/prime-field.ts";
import type { Random } from "../../arithmetic/random.ts";

const HALVINGS = 20;
/** A power is read from one table for each of its exponent's four bytes. */
const TABLE_SIZE = 256;

/** A field of c * 2^20 + 1 elements with a generator, where roots and logarithms are cheap. */
export class SmoothGroup {
  readonly field: PrimeField;
  readonly order: number;
  private readonly powerTables: Int32Array[];
  /** The subgroup of order `cofactor`, by rising logarithm. It is made when first needed. */
  private subgroup: Int32Array | undefined;
  private readonly cofactor: number;

  constructor(random: Random) {
    let cofactor: number;
    do cofactor = 2 ** (30 - HALVINGS) + random.below(2 ** (30 - HALVINGS));
    while (!isPrime(cofactor * 2 ** HALVINGS + 1));
    this.cofactor = cofactor;
    this.order = cofactor * 2 ** HALVINGS;
    this.field = new PrimeField(this.order + 1);
    const divisors = [2];
    for (let divisor = 3; divisor <= cofactor; divisor += 2) {
      if (cofactor % divisor === 0) divisors.push(divisor);
    }
    const { field } = this;
    let generator: number;
    do generator = field.random(random);
    while (divisors.some((divisor) => field.pow(generator, this.order / divisor) === 1));
    this.powerTables = [0, 1, 2, 3].map((byte) =>
      powersOf(field, field.pow(generator, TABLE_SIZE ** byte), TABLE_SIZE),
    );
  }

  /** The logarithm is from 0 to the order. */
  power(logarithm: number): number {
    const { field, powerTables } = this;
    let power = 1;
    for (let byte = 0; byte < 4; byte++) power = field.mul(power, powerTables[byte][(logarithm >> (8 * byte)) & 0xff]);
    return power;
  }

  /** Of an element other than zero. */
  logarithm(value: number): number {
    const { field } = this;
    const squares = [value];
    for (let level = 0; level < HALVINGS; level++) squares.push(field.mul(squares[level], squares[level]));
    const half = (doubled: number, root: number) =>
      this.power(doubled / 2) === root ? doubled / 2 : (doubled + this.order) / 2;
    const top = this.subgroupElements().indexOf(squares.pop() as number) * 2 ** HALVINGS;
    return squares.reduceRight(half, top);
  }

  /**
   * The logarithms of the distinct nonzero roots. Graeffe steps square the roots until they lie in
   * a subgroup small enough to search, and then each step is undone by trying both square roots
   * (Grenet, van der Hoeven and Lecerf 2016).
   */
  rootLogarithms(polynomial: ArrayLike<number>): number[] {
    const { field } = this;
    if (polynomial.length === 2 && polynomial[0] !== 0 && polynomial[1] !== 0)
      return [this.logarithm(field.neg(field.div(polynomial[0], polynomial[1])))];
    const levels: Int32Array[] = [Int32Array.from(polynomial)];
    for (let level = 0; level < HALVINGS; level++) levels.push(graeffeStep(field, levels[level]));
    const top = levels.pop() as Int32Array;
    const values = valuesAt(field, top, this.subgroupElements());
    let logarithms: number[] = [];
    for (let index = values.indexOf(0); index >= 0; index = values.indexOf(0, index + 1)) {
      logarithms.push(index * 2 ** HALVINGS);
    }
    for (const level of levels.reverse()) {
      logarithms = logarithms.flatMap((doubled) => {
        const values = valuesAtBothSigns(field, level, this.power(doubled / 2));
        return [doubled / 2, (doubled + this.order) / 2].filter((_, sign) => values[sign] === 0);
      });
    }
    return logarithms;
  }

  private subgroupElements(): Int32Array {
    this.subgroup ??= powersOf(this.field, this.power(2 ** HALVINGS), this.cofactor);
    return this.subgroup;
  }
}

function powersOf(field: PrimeField, base: number, count: number): Int32Array {
  const powers = new Int32Array(count).fill(1);
  for (let exponent = 1; exponent < count; exponent++) powers[exponent] = field.mul(powers[exponent - 1], base);
  return powers;
}

/** The g with g(x^2) = f(x) * f(-x), whose roots are the squares of those of f. */
function graeffeStep(field: PrimeField, f: Int32Array): Int32Array {
  return f.map((middle, k) => {
    let cross = 0;
    for (let offset = Math.min(k, f.length - 1 - k); offset > 0; offset--) {
      cross = field.sub(field.mul(f[k - offset], f[k + offset]), cross);
    }
    const value = field.sub(field.mul(middle, middle), field.add(cross, cross));
    return k % 2 === 0 ? value : field.neg(value);
  });
}

/** Horner's rule at all the points at once, so that no product has to wait for the one before. */
function valuesAt(field: PrimeField, f: Int32Array, points: Int32Array): Int32Array {
  const values = new Int32Array(points.length).fill(f[f.length - 1]);
  for (let k = f.length - 2; k >= 0; k--) {
    const coefficient = f[k];
    for (let index = 0; index < values.length; index++) {
      values[index] = field.add(field.mul(values[index], points[index]), coefficient);
    }
  }
  return values;
}

function valuesAtBothSigns(field: PrimeField, f: Int32Array, x: number): [number, number] {
  const square = field.mul(x, x);
  let even = f.length % 2 === 1 ? f[f.length - 1] : 0;
  let odd = 0;
  for (let k = (f.length & ~1) - 2; k >= 0; k -= 2) {
    even = field.add(field.mul(even, square), f[k]);
    odd = field.add(field.mul(odd, square), f[k + 1]);
  }
  const oddPart = field.mul(odd, x);
  return [field.add(even, oddPart), field.sub(even, oddPart)];
}
