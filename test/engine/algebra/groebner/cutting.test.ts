import { expect, it } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { cut, wordsOf } from "../../../../engine/algebra/groebner/cutting.ts";
import { carvingUpTo, toParcel } from "../../../../engine/algebra/groebner/parcel.ts";
import { copyOf } from "../../../../engine/algebra/kernel/program.ts";

const LENGTH = 12;

it("cuts the same words out of shared parcels and text, in any order and with gaps in a block", () => {
  const random = new Random(1);
  for (let round = 0; round < 200; round++) {
    const allocators = [0, 100, 1000].map(carvingUpTo);
    const made = Array.from({ length: 10 }, () => {
      const bound = 2 ** (1 + random.below(31));
      const words = Int32Array.from({ length: LENGTH }, () => random.below(bound));
      return { words, parcel: toParcel(copyOf(words, allocators[random.below(3)])) };
    });
    const chosen = Array.from({ length: random.below(10) }, () => made[random.below(made.length)]);
    const ranges = Array.from({ length: random.below(4) }, () =>
      [random.below(LENGTH + 1), random.below(LENGTH + 1)].sort((a, b) => a - b),
    );
    const cutting = cut(
      chosen.map(({ parcel }) => parcel),
      ranges,
    );
    const expected = chosen.flatMap(({ words }) => ranges.flatMap(([from, to]) => [...words.subarray(from, to)]));
    expect([...wordsOf(structuredClone(cutting))]).toEqual(expected);
  }
});
