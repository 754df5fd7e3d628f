import { expect, test } from "vitest";
import { LazyRow } from "../../../engine/algebra/arithmetic/lazy-row.ts";
import { PrimeField } from "../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../engine/algebra/arithmetic/random.ts";
import { throughValues } from "../../../engine/algebra/polynomial/interpolation/lagrange.ts";
import { UnivariateRing } from "../../../engine/algebra/polynomial/univariate.ts";

test.each([2, 101, 2 ** 30 + 3, 2 ** 31 - 1])("a lazy row modulo %i is exact after many large products", (prime) => {
  const field = new PrimeField(prime);
  const random = new Random(prime);
  const large = () => prime - 1 - random.below(Math.min(prime, 50));
  const expected = [prime - 1, 0, 0, 0];
  const row = new LazyRow(4).reset(field, [prime - 1]);
  for (let step = 0; step < 20_000; step++) {
    const [factor, values] = [large(), Int32Array.of(large(), random.below(prime), large(), 0)];
    if (step % 2) row.add(factor, values);
    else row.addSparse(factor, Int32Array.of(2, 1, 0), Int32Array.of(7, values[2], values[1], values[0]), 1);
    for (const [column, value] of values.entries())
      expected[column] = field.add(expected[column], field.mul(factor, value));
  }
  expect([...row.residues()]).toEqual(expected);
});

test.each([[[0]], [[0, 1, 2, 3, 4]], [[0, 1, 3, 4, 5]], [[...Array(200).keys()]]])(
  "a polynomial is found from its values, case %#",
  (nodes) => {
    const field = new PrimeField(2 ** 31 - 1);
    const ring = new UnivariateRing(field);
    const random = new Random(1);
    for (const length of [nodes.length, nodes.length - 1]) {
      const f = Array.from({ length }, () => field.random(random));
      const values = nodes.map((node) => ring.evaluate(f, node));
      expect(throughValues(field, nodes, values)).toEqual([ring.fromRoots(nodes), f]);
    }
  },
);
