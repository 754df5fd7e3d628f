import { isPrime, PrimeField } from "../../arithmetic/prime-field.ts";
import type { Random } from "../../arithmetic/random.ts";

const HALVINGS = 20;

/** A field of c * 2^20 + 1 elements with a generator, where roots and logarithms are cheap. */
export class SmoothGroup {
  readonly field: PrimeField;
  readonly order: number;
  private readonly generator: number;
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
    do this.generator = this.field.random(random);
    while (divisors.some((divisor) => this.power(this.order / divisor) === 1));
  }

  power(logarithm: number): number {
    return this.field.pow(this.generator, logarithm);
  }

  /** Of an element other than zero. */
  logarithm(value: number): number {
    return this.rootLogarithms([this.field.neg(value), 1])[0];
  }

  /**
   * The logarithms of the distinct nonzero roots. Graeffe steps square the roots until they lie in
   * a subgroup small enough to search, and then each step is undone by trying both square roots
   * (Grenet, van der Hoeven and Lecerf 2016).
   */
  rootLogarithms(polynomial: ArrayLike<number>): number[] {
    const { field } = this;
    const levels: Int32Array[] = [Int32Array.from(polynomial)];
    for (let level = 0; level < HALVINGS; level++) levels.push(graeffeStep(field, levels[level]));
    const top = levels.pop() as Int32Array;
    const step = this.power(2 ** HALVINGS);
    let logarithms: number[] = [];
    for (let index = 0, x = 1; index < this.cofactor; index++, x = field.mul(x, step)) {
      if (valuesAtBothSigns(field, top, x)[0] === 0) logarithms.push(index * 2 ** HALVINGS);
    }
    for (const level of levels.reverse()) {
      logarithms = logarithms.flatMap((doubled) => {
        const values = valuesAtBothSigns(field, level, this.power(doubled / 2));
        return [doubled / 2, (doubled + this.order) / 2].filter((_, sign) => values[sign] === 0);
      });
    }
    return logarithms;
  }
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
