import { describe, expect, it } from "vitest";
import { PrimeField } from "../../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { flatten, flattenModulo } from "../../../../engine/algebra/groebner/flatten.ts";
import { Board, boardWords } from "../../../../engine/algebra/kernel/board.ts";
import { flatBasis } from "../../../../engine/algebra/kernel/compute.ts";
import { readSystem } from "../../../../engine/formats/msolve.ts";
import { katsura, names, planted, randomSystem } from "./systems.ts";

const field = new PrimeField(2147483647);

function seatsOf(ringWords) {
  const board = new Int32Array(new SharedArrayBuffer(4 * boardWords(ringWords)));
  return [0, 1].map((index) => new Board({ board, index }));
}

/** A seat that counts what it finds and misses. With `random`, claims are won and batches lost by chance. */
function watched(seat, random) {
  const spy = {
    found: 0,
    missed: 0,
    claim: (batch) => (random ? random.below(2) === 0 : seat.claim(batch)),
    post: (batch, words) => seat.post(batch, words),
    read(batch, target) {
      const length = random?.below(3) === 0 ? 0 : seat.read(batch, target);
      spy[length > 0 ? "found" : "missed"]++;
      return length;
    },
  };
  return spy;
}

describe("a board", () => {
  const found = (seat, batch, room = 64) => {
    const target = new Int32Array(room);
    return [...target.subarray(0, seat.read(batch, target))];
  };

  it("gives each batch to the first who claims it, and none that was passed over", () => {
    const [first, second] = seatsOf(64);
    const claims = [first.claim(1), second.claim(1), second.claim(3), first.claim(2), first.claim(4)];
    expect(claims).toEqual([true, false, true, false, true]);
  });

  it("never gives an overwritten batch, even if the new words look like its start", () => {
    const random = new Random(1);
    const seats = seatsOf(40);
    const posted = [];
    for (let batch = 1; batch <= 300; batch++) {
      posted[batch] = Array.from({ length: 1 + random.below(12) }, () =>
        random.below(2) ? batch - random.below(9) : 1,
      );
      seats[random.below(2)].post(batch, Int32Array.from(posted[batch]));
      expect(found(seats[0], batch)).toEqual(posted[batch]);
      for (let old = Math.max(1, batch - 20); old < batch; old++) {
        expect([[], posted[old]]).toContainEqual(found(seats[1], old));
      }
    }
  });

  it("drops a batch that does not fit it, and withholds one that does not fit the reader", () => {
    const [seat] = seatsOf(8);
    seat.post(1, Int32Array.of(1, 2, 3));
    seat.post(2, new Int32Array(7));
    expect([found(seat, 1), found(seat, 1, 2), found(seat, 2)]).toEqual([[1, 2, 3], [], []]);
  });
});

describe("a kernel in a team", () => {
  const overdetermined = flattenModulo(planted(8), names(8), field);

  it("reduces no batch that its teammate has posted", () => {
    const [first, second] = seatsOf(2 ** 22);
    const follower = watched(second);
    const alone = flatBasis(overdetermined, field.prime);
    expect(flatBasis(overdetermined, field.prime, {}, first)).toEqual(alone);
    expect(flatBasis(overdetermined, field.prime, {}, follower)).toEqual(alone);
    expect(follower.found).toBeGreaterThan(50);
    expect(follower.missed).toBe(0);
  });

  it.each([2147483647, 32003, 7])("finds the lone basis modulo %i, whoever reduces a batch and when", (prime) => {
    const random = new Random(prime);
    const small = new PrimeField(prime);
    const systems = [
      flattenModulo(planted(8), names(8), small),
      flatten(katsura(small, 9), names(9)),
      ...Array.from({ length: 20 }, () => flatten(randomSystem(random, small, names(5), 5, { terms: 7 }), names(5))),
    ];
    let found = 0;
    for (const system of systems) {
      const alone = flatBasis(system, prime);
      for (const seat of seatsOf(2 ** (12 + 5 * random.below(3)))) {
        const erratic = watched(seat, random);
        expect(flatBasis(system, prime, {}, erratic)).toEqual(alone);
        found += erratic.found;
      }
    }
    expect(found).toBeGreaterThan(50);
  });

  it("draws other random combinations than its teammate, if they take turns", () => {
    const system = flattenModulo(planted(10), names(10), field);
    const [first, second] = seatsOf(2 ** 22);
    const alone = flatBasis(system, field.prime, {}, first);
    const turns = { ...watched(second), claim: (batch) => batch % 2 === 0 };
    expect(flatBasis(system, field.prime, {}, turns)).toEqual(alone);
  });

  it("posts the very batches of its teammate, though it has read some in place of drawing their factors", () => {
    const system = flatten(katsura(field, 10), names(10));
    const random = new Random(3);
    const [lone, own] = [new Map(), new Map()];
    flatBasis(system, field.prime, {}, { claim: () => true, post: (batch, words) => lone.set(batch, words.slice()) });
    const follower = {
      claim: () => random.below(4) === 0,
      post: (batch, words) => own.set(batch, words.join()),
      read(batch, target) {
        target.set(lone.get(batch));
        return lone.get(batch).length;
      },
    };
    flatBasis(system, field.prime, {}, follower);
    expect(own.size).toBeGreaterThan(20);
    expect([...own.keys()].filter((batch) => own.get(batch) !== lone.get(batch).join())).toEqual([]);
  });

  it("takes the steps of a lone kernel, even if it reduces batches ahead of its turn", () => {
    const random = new Random(2);
    const sparse = Array.from({ length: 20 }, () =>
      flatten(randomSystem(random, field, names(6), 6, { terms: 5 }), names(6)),
    );
    for (const system of [overdetermined, flatten(katsura(field, 9), names(9)), ...sparse]) {
      const [lone, hasty] = [new Set(), new Set()];
      flatBasis(system, field.prime, {}, { claim: (batch) => lone.add(batch).size > 0, post() {} });
      const [seat] = seatsOf(2 ** 18);
      const asked = new Set();
      flatBasis(
        system,
        field.prime,
        {},
        {
          // The first batch of each series is refused, which sends the kernel ahead.
          claim: (batch) => !asked.has(batch) && asked.add(batch).has(batch - 1),
          post: (batch, words) => seat.post(batch, words),
          read(batch, target) {
            hasty.add(batch);
            return seat.read(batch, target);
          },
        },
      );
      expect(lone).toEqual(new Set([...lone, ...hasty]));
      expect(hasty.size).toBeGreaterThan(0);
    }
  });

  it("finds the lone basis when it has to start again with wider exponents", () => {
    const { polynomials, variables } = readSystem("x,y,z\n0\nx^100*y - z, x*y^100 - z^90*x - 1, z^95*y - x");
    const system = flattenModulo(polynomials, variables, field);
    const alone = flatBasis(system, field.prime);
    expect(Math.max(...alone.exponents)).toBeGreaterThan(127);
    for (const seat of seatsOf(2 ** 16)) expect(flatBasis(system, field.prime, {}, seat)).toEqual(alone);
    const posted = [];
    flatBasis(system, field.prime, {}, { claim: () => true, post: (batch) => posted.push(batch) });
    expect(posted.length).toBeGreaterThan(0);
    expect(posted, "a number names one batch").toEqual([...new Set(posted)]);
  });

  it.each([{ maxWork: 1e12 }, { blocks: [1, 7] }])(
    "works alone with the options %j, which limit its work",
    (options) => {
      const seat = watched(seatsOf(64)[0], new Random(1));
      flatBasis(overdetermined, field.prime, options, seat);
      expect(seat.found + seat.missed).toBe(0);
    },
  );
});
