import fc from "fast-check";
import { expect, test } from "vitest";
import { integerGcd } from "../../../engine/algebra/arithmetic/integer.ts";
import { largePrimeField } from "../../../engine/algebra/arithmetic/prime-field.ts";
import { RemainderTree } from "../../../engine/algebra/arithmetic/remainder-tree.ts";

const long = fc.nat(2000).chain((bits) => fc.bigInt(-(2n ** BigInt(bits)), 2n ** BigInt(bits)));

function byDivision(a, b) {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

test("the gcd is exact on both sides of the largest number that it takes in doubles", () => {
  const near = (centre) => fc.bigInt(centre - 9n, centre + 9n);
  const number = fc.oneof(near(0n), near(2n ** 51n), near(2n ** 52n), near(2n ** 53n), fc.bigInt(0n, 2n ** 53n));
  fc.assert(
    fc.property(number, number, fc.bigInt(1n, 99n), (a, b, shared) => {
      const [x, y] = [a - (a % shared), b - (b % shared)];
      expect(integerGcd(x, y)).toBe(byDivision(x, y));
    }),
    { seed: 3, numRuns: 5000 },
  );
});

test("the gcd of long integers is that of plain division", () => {
  fc.assert(
    fc.property(long, long, long, (a, b, shared) => {
      expect(integerGcd(a * shared, b * shared)).toBe(byDivision(a * shared, b * shared));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("a remainder tree recovers a number from its residues", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 80 }), long, (count, value) => {
      const fields = Array.from({ length: count }, (_, index) => largePrimeField(index));
      const tree = new RemainderTree(fields.map(({ prime }) => prime));
      expect(tree.modulus).toBe(fields.reduce((product, { prime }) => product * BigInt(prime), 1n));
      expect((tree.combine(fields.map((field) => field.fromInteger(value))) - value) % tree.modulus).toBe(0n);
    }),
    { seed: 2 },
  );
});
