import fc from "fast-check";
import { expect, test } from "vitest";
import { integerGcd } from "../../../engine/algebra/arithmetic/integer.ts";
import { largePrimeField } from "../../../engine/algebra/arithmetic/prime-field.ts";
import { RemainderTree } from "../../../engine/algebra/arithmetic/remainder-tree.ts";

const long = fc.nat(2000).chain((bits) => fc.bigInt(-(2n ** BigInt(bits)), 2n ** BigInt(bits)));

test("the gcd of long integers is that of plain division", () => {
  const byDivision = (a, b) => {
    while (b !== 0n) [a, b] = [b, a % b];
    return a < 0n ? -a : a;
  };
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
