import { expect, test } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { QQ, rational } from "../../../../engine/algebra/arithmetic/rational.ts";
import { basisChunks } from "../../../../engine/algebra/groebner/basis-text.ts";
import { packSupport } from "../../../../engine/algebra/groebner/packing.ts";

const variables = ["x", "β", "a_long_name"];

function randomTerms(random, count) {
  const digits = () => (random.below(3) === 0 ? 1n : 1n + 7n ** BigInt(random.below(40)));
  return Array.from({ length: count }, (_, place) => ({
    exponents: variables.map(() => [0, 0, 1, 2, 300][random.below(5)]),
    value: place === 0 ? QQ.one : rational(random.below(2) ? digits() : -digits(), digits()),
  }));
}

function plainText(terms) {
  const texts = terms.map(({ exponents, value }) => {
    const powers = variables.flatMap((name, at) => [[], name][exponents[at]] ?? `${name}^${exponents[at]}`);
    return [QQ.format(value), ...powers].join("*").replace(/^(-?)1\*/, "$1");
  });
  return texts.join(" + ").replaceAll("+ -", "- ");
}

test("a basis is printed as plain string operations would print it, whatever the lengths", () => {
  const random = new Random(1);
  const polynomials = [3000, ...Array.from({ length: 3000 }, () => 1 + random.below(4))].map((count) =>
    randomTerms(random, count),
  );
  const terms = polynomials.flat();
  let end = 0;
  const support = packSupport({
    variableCount: variables.length,
    starts: Int32Array.from([[], ...polynomials], ({ length }) => {
      end += length;
      return end;
    }),
    monomials: Int32Array.from(terms.keys()),
    exponents: Int32Array.from(terms.flatMap(({ exponents }) => exponents)),
  });
  const coefficients = polynomials.map((own) => own.map(({ value }) => QQ.format(value)).join(" "));
  const chunks = Array.from(basisChunks({ variables, characteristic: 0, support, coefficients }, ",", "'"), (chunk) =>
    Buffer.from(chunk),
  );
  expect(chunks.length).toBeGreaterThan(2);
  expect(Buffer.concat(chunks).toString().split(",")).toEqual(polynomials.map((own) => `'${plainText(own)}'`));
});
