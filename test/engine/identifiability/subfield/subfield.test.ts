import { expect, it } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { selectGenerators } from "../../../../engine/identifiability/subfield/selection.ts";
import { fieldContains, levelSetDegree } from "../../../../engine/identifiability/subfield/subfield.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";

const functions = (text) => text.split(",").map(parseRationalFunction);

it("tells members of a field from functions that are only algebraic over it, or not even that", () => {
  const inside = fieldContains(
    functions("a + b, a*b, c/d, k"),
    functions("a^2 + b^2, k*d/(c*a*b), a, a - b, (a - b)^2, c, c*d, w, 3"),
    new Random(1),
  );
  expect(inside).toEqual([true, true, false, false, true, false, false, false, true]);
});

it("counts the points of a level set, but not those where a generator has a pole", () => {
  const degree = (text) => levelSetDegree(functions(text), ["a", "b"], new Random(2));
  expect(degree("a^2, b^3")).toBe(6);
  expect(degree("a/b, a^2/b")).toBe(1);
  expect(degree("a*b, a^2*b^2")).toBe(Number.POSITIVE_INFINITY);
});

it("exchanges the simplest independent invariants for ones that generate the field", () => {
  // The invariants of (a, b) -> (-a, -b). The first two generate a field of twice the index.
  const pool = functions("a^2, b^2, a*b").map((f) => ({ onSlice: f }));
  const chosen = selectGenerators(pool, { unknowns: ["a", "b"], degree: 2 }, new Random(3));
  expect(chosen.map(({ onSlice }) => `${onSlice}`)).toEqual(["a^2", "a*b"]);
  expect(selectGenerators(pool.slice(0, 2), { unknowns: ["a", "b"], degree: 2 }, new Random(3))).toBeNull();
});
