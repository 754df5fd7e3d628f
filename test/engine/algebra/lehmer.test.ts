import { expect, test } from "vitest";
import { EuclideanLeaps, EuclideanPair } from "../../../engine/algebra/arithmetic/lehmer.ts";
import { Random } from "../../../engine/algebra/arithmetic/random.ts";

const LIMIT = 2 ** 20;

/** Mostly small quotients. Those around the limit, and those longer than a leap's leading part, are the hard ones. */
function randomQuotient(random) {
  const kind = random.below(1500);
  if (kind < 3) return 2n ** BigInt(random.below(3000)) + 1n;
  if (kind < 6) return BigInt(LIMIT - 1 + random.below(3));
  return BigInt(1 + random.below(kind < 30 ? 5000 : 3));
}

/** The remainders of a run of Euclid's algorithm with these quotients. */
function remaindersOf(quotients) {
  const rising = [0n, 1n];
  for (const quotient of quotients.toReversed()) rising.push(quotient * rising.at(-1) + rising.at(-2));
  return rising.reverse();
}

test.each([3, 4, 5, 6])("leaps land on true remainders, and pass no quotient above the limit (seed %i)", (seed) => {
  const random = new Random(seed);
  const quotients = [...Array.from({ length: 3000 * seed }, () => randomQuotient(random)), 2n];
  const remainders = remaindersOf(quotients);
  // Without a limit, only the dropped bits stop a leap.
  for (const limit of [LIMIT, Number.POSITIVE_INFINITY]) {
    const pair = new EuclideanPair(remainders[0], remainders[1]);
    const leaps = new EuclideanLeaps(pair.previous, limit);
    let longest = 0;
    for (let place = 0; place < quotients.length; ) {
      const leap = leaps.next(pair);
      if (leap) pair.leap(leap);
      else pair.divide();
      const next = remainders.indexOf(pair.previous, place + 1);
      expect(next).toBeGreaterThan(place);
      expect(pair.current === remainders[next + 1]).toBe(true);
      if (leap) expect(quotients.slice(place, next).some((quotient) => quotient > limit)).toBe(false);
      longest = Math.max(longest, next - place);
      place = next;
    }
    // A double holds no more than 73 steps.
    expect(longest).toBeGreaterThan(200);
  }
});
