import { expect, test } from "vitest";
import { randomPrimeField } from "../../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { levelSets } from "../../../../engine/identifiability/subfield/subfield.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";

test.each(["a^2 + P*a^3", "a^2 + a^3/P"])("the first prime does not decide the fibre of %s, where it is P", (text) => {
  const { prime } = randomPrimeField(new Random(1));
  const f = parseRationalFunction(text.replace("P", String(prime)));
  expect(levelSets([f], ["a"], new Map(), new Random(1)).sample.degree).toBe(3);
});
