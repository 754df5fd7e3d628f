import { describe, expect, test } from "vitest";
import { DivisionByZero, type Field } from "../../../engine/algebra/arithmetic/field.ts";
import { integerGcd, integerSquareRoot } from "../../../engine/algebra/arithmetic/integer.ts";
import { determinant, nullSpace, rank, rowReduce, solve } from "../../../engine/algebra/arithmetic/linear-algebra.ts";
import {
  isPrime,
  largePrimeField,
  PrimeField,
  randomPrimeField,
} from "../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../engine/algebra/arithmetic/random.ts";
import { QQ, rational } from "../../../engine/algebra/arithmetic/rational.ts";
import { ChineseRemainders, reconstructRational } from "../../../engine/algebra/arithmetic/reconstruction.ts";
import { RowSpace } from "../../../engine/algebra/arithmetic/row-space.ts";
import { AlgebraicExtension } from "../../../engine/algebra/polynomial/algebraic-extension.ts";
import { gcd } from "../../../engine/algebra/polynomial/gcd.ts";
import { Polynomial } from "../../../engine/algebra/polynomial/polynomial.ts";
import { fractionField, RationalFunction } from "../../../engine/algebra/polynomial/rational-function.ts";
import { UnivariateRing } from "../../../engine/algebra/polynomial/univariate.ts";
import { names, randomPolynomial } from "./samples.ts";

const randomRational = (random: Random) => rational(random.below(2e6) - 1e6, 1 + random.below(1000));

function randomFraction<T>(base: Field<T>, random: Random) {
  const [top, bottom] = [0, 1].map(() => randomPolynomial(base, random, { variables: names(2), terms: 2, degree: 1 }));
  return RationalFunction.of(top, bottom);
}

function checkLaws<T>(title: string, field: Field<T>, draw: (random: Random) => T) {
  const same = (a: T, b: T) => {
    expect(field.format(a)).toBe(field.format(b));
    expect(field.equals(a, b)).toBe(true);
  };
  const dot = (a: readonly T[], b: readonly T[]) =>
    a.reduce((sum, value, k) => field.add(sum, field.mul(value, b[k])), field.zero);

  describe(title, () => {
    test("the field axioms hold", () => {
      const random = new Random(1);
      for (let round = 0; round < 40; round++) {
        const [a, b, c] = [draw(random), draw(random), draw(random)];
        same(field.add(field.add(a, b), c), field.add(a, field.add(c, b)));
        same(field.mul(field.mul(a, b), c), field.mul(a, field.mul(c, b)));
        same(field.mul(a, field.sub(b, c)), field.add(field.mul(a, b), field.neg(field.mul(a, c))));
        same(field.mul(field.fromInteger(-2n), a), field.neg(field.add(a, a)));
        expect(field.isZero(field.sub(a, a))).toBe(true);
        if (field.isZero(a)) continue;
        same(field.mul(field.div(b, a), a), b);
        same(field.mul(field.pow(a, -3), field.pow(a, 4)), a);
      }
      expect(() => field.inv(field.zero)).toThrow(DivisionByZero);
      expect(() => field.div(field.one, field.zero)).toThrow(DivisionByZero);
    });

    test("linear algebra is consistent", () => {
      const random = new Random(2);
      const vector = (length: number) => Array.from({ length }, () => draw(random));
      const rows = [vector(3), vector(3)];
      const dependent = [...rows, rows[0].map((value, k) => field.add(value, rows[1][k]))];
      expect(rank(field, dependent)).toBe(rank(field, rows));
      const kernel = nullSpace(field, dependent);
      expect(kernel.length).toBe(3 - rank(field, rows));
      for (const row of dependent) same(dot(row, kernel[0]), field.zero);
      const target = vector(3);
      const rightSide = dependent.map((row) => dot(row, target));
      const solution = solve(field, dependent, rightSide) as T[];
      for (const [k, row] of dependent.entries()) same(dot(row, solution), rightSide[k]);
      expect(solve(field, dependent, rightSide.with(2, field.add(rightSide[2], field.one)))).toBeNull();
      const [a, b] = vector(2);
      const swapped = [
        [field.zero, a],
        [b, field.one],
      ];
      same(determinant(field, swapped), field.neg(field.mul(a, b)));
    });

    test("polynomials divide, and their gcd has the planted factor", () => {
      const random = new Random(3);
      const drawPolynomial = () =>
        randomPolynomial(field, random, { variables: names(2), terms: 3, degree: 2 }).mapCoefficients(field, () =>
          draw(random),
        );
      for (let round = 0; round < 6; round++) {
        const [a, b] = [drawPolynomial(), drawPolynomial()];
        if (a.isZero() || b.isConstant()) continue;
        const next = a.add(Polynomial.one(field));
        expect(`${a.mul(b).divideExactly(b)}`).toBe(`${a}`);
        expect(a.mul(b).add(Polynomial.one(field)).divideExactly(b)).toBeNull();
        expect(`${gcd(a.mul(b), next.mul(b)).monic()}`).toBe(`${b.monic()}`);
      }
    });

    test("Bézout's identity holds in one variable", () => {
      const random = new Random(4);
      const ring = new UnivariateRing(field);
      const [a, b] = [0, 1].map(() => ring.fromRoots([draw(random), field.one]));
      const { gcd: divisor, s, t } = ring.extendedGcd(a, b);
      expect(ring.equals(ring.add(ring.mul(s, a), ring.mul(t, b)), divisor)).toBe(true);
      same(ring.evaluate(divisor, field.one), field.zero);
    });
  });
}

const largest = largePrimeField(0);
const gaussian = new AlgebraicExtension(QQ, [QQ.one, QQ.zero, QQ.one]);
checkLaws("Q", QQ, randomRational);
checkLaws("the integers modulo 2^31 - 1", largest, (random) => largest.random(random));
checkLaws("the integers modulo 3", new PrimeField(3), (random) => random.below(3));
checkLaws("Q(i)", gaussian, (random) => gaussian.reduce([randomRational(random), randomRational(random)]));
checkLaws("Q(x0, x1)", fractionField(QQ), (random) => randomFraction(QQ, random));
checkLaws("fractions modulo a prime", fractionField(largest), (random) => randomFraction(largest, random));

test("products modulo a prime agree with big integers, at the edges too", () => {
  const random = new Random(5);
  for (const field of [largest, new PrimeField(2), randomPrimeField(random)]) {
    const { prime } = field;
    const values = [0, 1, prime - 1, prime >> 1, ...Array.from({ length: 150 }, () => field.random(random))];
    const wrong = values.flatMap((a) =>
      values.filter((b) => field.mul(a, b) !== Number((BigInt(a) * BigInt(b)) % BigInt(prime))),
    );
    expect(wrong).toEqual([]);
  }
});

test("primes are told from strong pseudoprimes", () => {
  expect([...Array(10_000).keys()].filter(isPrime).length).toBe(1229);
  expect([2047, 1373653, 25326001, 2 ** 31 - 1].map(isPrime)).toEqual([false, false, false, true]);
});

test("integer gcds and square roots are exact past 2^53", () => {
  expect(integerGcd(-(6n ** 60n), 10n ** 50n)).toBe(2n ** 50n);
  expect([0n, -1n].map((shift) => integerSquareRoot(10n ** 40n + shift))).toEqual([10n ** 20n, 10n ** 20n - 1n]);
});

test("fractions come back from their residues once the modulus is large enough", () => {
  const values = [rational(-(10n ** 15n), 7n ** 9n), QQ.zero, rational(3, 4)];
  const remainders = new ChineseRemainders();
  for (let index = 0; index < 4; index++) {
    expect(remainders.rationals()).not.toEqual(values);
    const field = largePrimeField(index);
    remainders.add(
      field,
      values.map((value) => field.fromRational(value)),
    );
  }
  expect(remainders.rationals()).toEqual(values);
  expect(reconstructRational(-34n, 101n)).toEqual(rational(-1, 3));
  expect(reconstructRational(8n, 101n)).toBeNull();
});

test("a row space grown row by row has the matrix's echelon form", () => {
  const random = new Random(6);
  for (const field of [largest, new PrimeField(2)]) {
    const rows = Array.from({ length: 14 }, () =>
      Array.from({ length: 12 }, () => (random.below(5) === 0 ? field.random(random) : 0)),
    );
    const space = new RowSpace(field, 12);
    expect(rows.filter((row) => space.add(row)).length).toBe(rank(field, rows));
    expect({ rows: space.reducedRows(), pivots: space.pivots }).toEqual(rowReduce(field, rows));
    expect(space.nullSpace()).toEqual(nullSpace(field, rows));
  }
});
