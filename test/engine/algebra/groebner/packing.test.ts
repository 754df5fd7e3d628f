import { expect, test } from "vitest";
import { packRising, unpackRising } from "../../../../engine/algebra/groebner/packing.ts";

test.each([[[]], [[0]], [[5, 5, 67, 130, 129, 0]], [[2 ** 31 - 1, -(2 ** 31), -1, 0, 62]]])(
  "the words %j come back from their steps",
  (words) => {
    expect([...unpackRising(packRising(Int32Array.from(words)))]).toEqual(words);
  },
);

test("a small step takes one character", () => {
  const halves = Uint16Array.from({ length: 1000 }, (_, index) => 1000 + 62 * index);
  expect(packRising(new Int32Array(halves.buffer)).length).toBe(1003);
});
