import { describe, expect, it } from "vitest";
import { PrimeField, randomPrimeField } from "../../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { flatten, flattenModulo, unflatten } from "../../../../engine/algebra/groebner/flatten.ts";
import { packProgram, sharedArraysOf, unpackProgram } from "../../../../engine/algebra/groebner/packed-program.ts";
import { sharingUpTo } from "../../../../engine/algebra/groebner/parcel.ts";
import { learnBasis } from "../../../../engine/algebra/groebner/trace.ts";
import { flatBasis, recordBasis } from "../../../../engine/algebra/kernel/compute.ts";
import { KernelOutOfMemory, setKernelMemoryLimit } from "../../../../engine/algebra/kernel/memory.ts";
import { wordsIn } from "../../../../engine/algebra/kernel/program.ts";
import { prune, prunedCopy } from "../../../../engine/algebra/kernel/pruning.ts";
import { runProgram } from "../../../../engine/algebra/kernel/replay.ts";
import { polynomialCount, selectPolynomials, supportOf } from "../../../../engine/algebra/kernel/system.ts";
import { katsura, names, planted, randomOrder, randomSystem } from "./systems.ts";

const field = new PrimeField(2147483647);
const randomCoefficients = (random, support, prime) => support.monomials.map(() => random.below(prime));

describe("a trace", () => {
  it("replays to the basis of a fresh run, at other points and primes", () => {
    const random = new Random(1);
    for (let round = 0; round < 60; round++) {
      const variables = names(2 + random.below(3));
      const order = randomOrder(random, variables);
      const system = flatten(randomSystem(random, field, variables, 1 + random.below(variables.length)), variables);
      const trace = learnBasis(system, field.prime, order);
      expect(trace.result).toEqual(flatBasis(system, field.prime, order));
      const primes = Array.from({ length: 11 }, () => randomPrimeField(random).prime);
      const sets = primes.map((prime) => randomCoefficients(random, system, prime));
      const fresh = sets.map((coefficients, lane) => flatBasis({ ...system, coefficients }, primes[lane], order));
      for (const count of [11, 1 + (round % 10)]) {
        const replays = trace.replay(primes.slice(0, count), sets.slice(0, count));
        expect(replays).toEqual(fresh.slice(0, count).map((basis) => basis.coefficients));
      }
    }
  });

  it("replays a program of several sections, with an unlucky set among the others", () => {
    const random = new Random(4);
    const system = flatten(katsura(field, 10), names(10));
    const [learned, ...sets] = Array.from({ length: 10 }, () => randomCoefficients(random, system, field.prime));
    const { program } = recordBasis({ ...system, coefficients: learned }, field.prime, {});
    expect(program.sections.length).toBeGreaterThan(2);
    const fresh = sets.map((coefficients) => flatBasis({ ...system, coefficients }, field.prime).coefficients);
    sets[1].fill(0, 0, system.starts[1]);
    const replays = runProgram(program, new Array(9).fill(field.prime), sets);
    expect(replays.map((replay) => replay?.join())).toEqual(
      fresh.map((words, at) => (at === 1 ? undefined : words.join())),
    );
  });

  it("is pruned to what its results need, across sections", () => {
    const random = new Random(6);
    const system = flatten(katsura(field, 10), names(10));
    const [learned, coefficients] = Array.from({ length: 2 }, () => randomCoefficients(random, system, field.prime));
    const { program } = recordBasis({ ...system, coefficients: learned }, field.prime, {});
    const fresh = flatBasis({ ...system, coefficients }, field.prime);
    const sectionCounts = [0, 40, 150, 200].map((index) => {
      const part = prunedCopy({ ...program, results: [program.results[index]] });
      expect(part.work).toBeLessThan(program.work);
      expect(part.valueCount).toBeLessThan(program.valueCount);
      expect(runProgram(part, [field.prime], [coefficients])).toEqual([selectPolynomials(fresh, [index]).coefficients]);
      return part.sections.length;
    });
    expect([sectionCounts[0], sectionCounts[3] > 1]).toEqual([1, true]);
  });

  it("is pruned in place only if most of it is needed, to the same steps as in a copy", () => {
    const random = new Random(7);
    const system = flatten(katsura(field, 8), names(8));
    const [learned, coefficients] = Array.from({ length: 2 }, () => randomCoefficients(random, system, field.prime));
    const fresh = flatBasis({ ...system, coefficients }, field.prime);
    const ways = new Set();
    for (let index = 0; index < polynomialCount(fresh); index += 3) {
      const { program } = recordBasis({ ...system, coefficients: learned }, field.prime, {});
      const wanted = { ...program, results: [program.results[index]] };
      const [copy, part] = [prunedCopy(wanted), prune(wanted)];
      expect([part.work, part.sections[0].steps.length]).toEqual([copy.work, copy.sections[0].steps.length]);
      expect(runProgram(part, [field.prime], [coefficients])).toEqual([selectPolynomials(fresh, [index]).coefficients]);
      if (part.work < program.work) ways.add(part.sections[0].placements === program.sections[0].placements);
    }
    expect(ways.size).toBe(2);
  });

  it("travels whole when only some of its sections fit into shared memory", () => {
    const newAllocator = () => sharingUpTo(2 ** 21);
    const { program } = recordBasis(flatten(katsura(field, 10), names(10)), field.prime, {}, { newAllocator });
    const packed = structuredClone(packProgram(program));
    expect(sharedArraysOf(packed).length).toBeGreaterThan(0);
    expect(packed.placements.shared).toContain(null);
    const comparable = ({ sections, ...rest }) => [rest, sections.map((part) => `${part.steps};${part.placements}`)];
    expect(comparable(unpackProgram(packed))).toEqual(comparable(program));
  });

  it("counts against the kernel's memory limit, although the host keeps it", () => {
    const system = flatten(katsura(field, 11), names(11));
    const record = (megabytes) => {
      setKernelMemoryLimit(megabytes * 2 ** 20);
      try {
        return recordBasis(system, field.prime, {}).program;
      } finally {
        setKernelMemoryLimit(Number.POSITIVE_INFINITY);
      }
    };
    // The kernel itself takes about 24 MB.
    expect(record(48).sections.reduce((sum, section) => sum + 4 * wordsIn(section), 0)).toBeGreaterThan(12 * 2 ** 20);
    expect(() => record(32)).toThrow(KernelOutOfMemory);
  });

  it("replays rows of more than 2^16 columns, whose terms come in any order, in each number of lanes", () => {
    const random = new Random(5);
    const powers = Array.from({ length: 42 }, (_, power) => power);
    const tail = powers.flatMap((x) => powers.flatMap((y) => powers.map((z) => [x, y, z])));
    const [first, second] = [
      [125, 0, 0],
      [0, 126, 0],
    ];
    const support = supportOf(3, [
      [first, ...tail],
      [...tail.filter(() => random.below(50) === 0), first, second],
    ]);
    const [learned, ...sets] = Array.from({ length: 6 }, () => randomCoefficients(random, support, field.prime));
    const { program } = recordBasis({ ...support, coefficients: learned }, field.prime, {});
    expect(program.columnCount).toBe(tail.length + 2);
    const fresh = sets.map((coefficients) => flatBasis({ ...support, coefficients }, field.prime).coefficients.join());
    for (const count of [2, 4, 5]) {
      const replays = runProgram(program, new Array(count).fill(field.prime), sets.slice(0, count));
      expect(replays.map((replay, at) => replay?.join() === fresh[at])).toEqual(new Array(count).fill(true));
    }
  });

  it("is given up, if it may be, only where few rows reduce to zero", () => {
    const record = (system, mayGiveUp) => recordBasis(system, field.prime, {}, { mayGiveUp });
    const overdetermined = flattenModulo(planted(11), names(11), field);
    const [whole, givenUp] = [record(overdetermined, false), record(overdetermined, true)];
    expect(whole.program.results).toHaveLength(11);
    expect(givenUp).toEqual({ result: whole.result, program: null });
    expect(record(flatten(katsura(field, 11), names(11)), true).program.work).toBeGreaterThan(2 ** 26);
  });

  it("replays only the chosen elements", () => {
    const random = new Random(2);
    const system = flatten(katsura(field, 8), names(8));
    const learned = { ...system, coefficients: randomCoefficients(random, system, field.prime) };
    const coefficients = randomCoefficients(random, system, field.prime);
    const trace = learnBasis(learned, field.prime);
    const chosen = [polynomialCount(trace.result) - 1, 1];
    const expected = selectPolynomials(flatBasis({ ...system, coefficients }, field.prime), chosen);
    expect(trace.select(chosen).replay(field.prime, [coefficients])).toEqual([expected.coefficients]);
    expect(trace.select(chosen).result.monomials).toEqual(expected.monomials);
  });

  it.each([1, 2, 3, 4, 5, 200])(
    "is null or right modulo a tiny prime, where much goes wrong, %i sets at a time",
    (count) => {
      const random = new Random(3);
      const tiny = new PrimeField(13);
      const system = flatten(katsura(field, 4), names(4));
      const trace = learnBasis(
        { ...system, coefficients: randomCoefficients(random, system, field.prime) },
        field.prime,
      );
      const sets = Array.from({ length: 200 }, () => randomCoefficients(random, system, tiny.prime));
      const replays = sets.flatMap((_, first) =>
        first % count ? [] : trace.replay(tiny.prime, sets.slice(first, first + count)),
      );
      expect(new Set(replays.map((replay) => replay === null)).size).toBe(2);
      for (const [lane, replay] of replays.entries()) {
        if (replay === null) continue;
        const fresh = flatBasis({ ...system, coefficients: sets[lane] }, tiny.prime);
        expect(unflatten(trace.result, replay, tiny, names(4))).toEqual(
          unflatten(fresh, fresh.coefficients, tiny, names(4)),
        );
      }
    },
  );

  it("notices a term that was zero or cancelled when it learned", () => {
    const line = [
      [1, 0],
      [0, 1],
      [0, 0],
    ];
    const support = supportOf(2, [line, line]);
    const learn = (...values) => learnBasis({ ...support, coefficients: Int32Array.from(values) }, 101);
    const lucky = (trace, ...sets) => trace.replay(101, sets).map((replay) => replay !== null);
    expect(lucky(learn(1, 0, 3, 0, 1, 5), [2, 0, 7, 0, 3, 4], [2, 1, 7, 0, 3, 4])).toEqual([true, false]);
    expect(lucky(learn(1, 2, 3, 2, 4, 5), [1, 3, 3, 2, 6, 5], [1, 3, 3, 2, 7, 5])).toEqual([true, false]);
  });

  it("refuses coefficients that do not fit", () => {
    const trace = learnBasis({ ...supportOf(1, [[[1], [0]]]), coefficients: Int32Array.of(1, 2) }, 7);
    expect(() => trace.replay(7, [[1]])).toThrow(RangeError);
    expect(() => trace.replay(7, [[1, 7]])).toThrow(RangeError);
  });
});
