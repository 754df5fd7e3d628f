import { expect, test } from "vitest";
import { randomPrimeField } from "../../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { FibreFamily } from "../../../../engine/identifiability/fibre/family.ts";
import { EVEN } from "../../../../engine/identifiability/fibre/system.ts";
import { levelSets } from "../../../../engine/identifiability/subfield/subfield.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";

test.each(["a^2 + P*a^3", "a^2 + a^3/P"])("the first prime does not decide the fibre of %s, where it is P", (text) => {
  const { prime } = randomPrimeField(new Random(1));
  const f = parseRationalFunction(text.replace("P", String(prime)));
  expect(levelSets([f], ["a"], new Map(), new Random(1)).sample.degree).toBe(3);
});

test.each([EVEN, { ...EVEN, initialValue: 3 }, { ...EVEN, parameter: 3 }])(
  "the weights %j change no fibre",
  (weighting) => {
    const { sample } = new FibreFamily(["a", "x"], new Random(1), { weighting }, (system) => {
      system.coordinate("x", 0);
      for (const text of ["a^2 + x", "a^2*x"]) system.requireLevel(parseRationalFunction(text));
    });
    const isConstant = (text) => sample.value(parseRationalFunction(text)) !== null;
    expect(sample.degree).toBe(4);
    expect(["a^4 + x^2", "a^6 + x^3", "a^2", "a*x"].map(isConstant)).toEqual([true, true, false, false]);
  },
);
