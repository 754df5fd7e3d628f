import type { PrimeField } from "../../arithmetic/prime-field.ts";
import { type Univariate, UnivariateRing } from "../univariate.ts";

export type IntegerPolynomial = readonly bigint[];

/** The representative of least absolute value. */
export function balanced(value: bigint, modulus: bigint): bigint {
  const rest = value % modulus;
  if (2n * rest > modulus) return rest - modulus;
  return -2n * rest >= modulus ? rest + modulus : rest;
}

export function multiplyModulo(a: IntegerPolynomial, b: IntegerPolynomial, modulus: bigint): IntegerPolynomial {
  const product = new Array<bigint>(a.length + b.length - 1).fill(0n);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < b.length; j++) product[i + j] += a[i] * b[j];
  }
  return product.map((value) => balanced(value, modulus));
}

function remainderModulo(a: IntegerPolynomial, monic: IntegerPolynomial, modulus: bigint): IntegerPolynomial {
  const degree = monic.length - 1;
  const rest = [...a];
  for (let top = a.length - 1; top >= degree; top--) {
    const quotient = rest[top] % modulus;
    for (let j = 0; j < degree; j++) rest[top - degree + j] -= quotient * monic[j];
  }
  return Array.from({ length: degree }, (_, k) => balanced(rest[k] ?? 0n, modulus));
}

/**
 * Newton's iteration for one monic factor g of f: with f = g*h + r, the next g is g + r/h modulo g.
 * There h is f'/g', so the inverse that is carried along is that of f'. The modulus is a repeated square of the prime.
 */
export function henselFactor(
  field: PrimeField,
  polynomial: IntegerPolynomial,
  image: Univariate<number>,
  modulus: bigint,
): IntegerPolynomial {
  const derivative = (a: IntegerPolynomial) => a.slice(1).map((value, k) => value * BigInt(k + 1));
  const slope = derivative(polynomial);
  const ring = new UnivariateRing(field);
  const slopeImage = ring.trim(slope.map((value) => field.fromInteger(value)));
  let inverse: IntegerPolynomial = ring.extendedGcd(slopeImage, image).s.map(BigInt);
  let factor: IntegerPolynomial = image.map(BigInt);
  for (let reached = BigInt(field.prime); reached < modulus; ) {
    reached *= reached;
    const reduce = (a: IntegerPolynomial) => remainderModulo(a, factor, reached);
    const multiply = (a: IntegerPolynomial, b: IntegerPolynomial) => reduce(multiplyModulo(a, b, reached));
    const step = multiply(multiply(reduce(polynomial), inverse), derivative(factor));
    factor = factor.map((value, k) => value + (step[k] ?? 0n));
    const twoMinusProduct = multiply(reduce(slope), inverse).map((value, k) => (k === 0 ? 2n - value : -value));
    inverse = multiply(inverse, twoMinusProduct);
  }
  return factor;
}
