import { setImmediate } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { randomPrimeField } from "../../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { QQ, rational } from "../../../../engine/algebra/arithmetic/rational.ts";
import { readSystem } from "../../../../engine/formats/msolve.ts";
import { inlineExecutor } from "../../../../engine/pipeline/inline-executor.ts";
import { hasSingular } from "../../../support/singular.ts";
import { agreesWithSingular, katsura, names, randomOrder, randomSystem, rationalBasis } from "./systems.ts";

const solve = async (text, seed = 1) => {
  const { polynomials, variables } = readSystem(`x,y\n0\n${text}`);
  return (await rationalBasis(polynomials, { variables, seed })).map(String);
};

/** Tasks that can wait end late, in a seeded order. `calls` lists the inputs of each call, and who made it. */
function executorWithIdleTime(random, act = (task, input) => task.run(input)) {
  const inline = inlineExecutor({ width: 2 });
  const calls = [];
  const executor = {
    ...inline,
    calls,
    open: 0,
    async map(task, inputs) {
      calls.push({ kind: task.kind, inputs, canWait: false });
      await setImmediate();
      return inline.map(task, inputs);
    },
    async mapWhenIdle(task, inputs) {
      calls.push({ kind: task.kind, inputs, canWait: true });
      executor.open++;
      for (let turns = random.below(12); turns > 0; turns--) await setImmediate();
      executor.open--;
      return inputs.map((input) => act(task, input));
    },
  };
  return executor;
}

describe("a basis whose numbers grow with the degree", () => {
  // The variables do not mix, so these are the basis. In the fourth, the last coefficient hides a long one.
  const variables = ["a", "b", "c", "d", "e"];
  const basis = [
    "a - 2/3",
    `b^2 - ${7n ** 150n}*b + ${5n ** 180n}/11`,
    `c^3 + ${7n ** 400n}`,
    `d^4 + 1/${7n ** 700n}*d - 1`,
    `e^5 - ${7n ** 900n}/13`,
  ];
  const { polynomials } = readSystem(`${variables}\n0\n${basis}`);
  const solveWith = async (executor, seed) =>
    (await rationalBasis(polynomials, { variables, seed }, executor)).map(String);

  it.each([1, 2, 3, 4, 5, 6])("is the same whenever its early tasks end (seed %i)", async (seed) => {
    const executor = executorWithIdleTime(new Random(seed));
    expect(await solveWith(executor, seed)).toEqual(basis);
    expect(executor.open).toBe(0);
  });

  it("finds the short fractions early, and from few primes", async () => {
    const executor = executorWithIdleTime(new Random(1));
    await solveWith(executor);
    const { calls } = executor;
    const early = calls.findIndex(({ canWait }) => canWait);
    expect(calls.slice(early).map(({ kind }) => kind)).toContain("modular-images");
    const primeCounts = ({ inputs }) => inputs.map(({ primes }) => primes.length);
    expect(primeCounts(calls[early])).toContain(5);
    expect(Math.max(...primeCounts(calls.at(-1)))).toBeGreaterThan(64);
  });

  it("passes on the error of an early task", async () => {
    const executor = executorWithIdleTime(new Random(1), () => {
      throw new Error("planted fault");
    });
    await expect(solveWith(executor)).rejects.toThrow("planted fault");
  });

  it("starts again after a round of unlucky primes, and leaves no task behind", async () => {
    const executor = executorWithIdleTime(new Random(2));
    const { map, calls } = executor;
    const openAtTraces = [];
    executor.map = async (task, inputs) => {
      if (inputs[0].wanted === "trace") openAtTraces.push(executor.open);
      const outputs = await map(task, inputs);
      const isUnlucky = openAtTraces.length === 1 && calls.some(({ canWait }) => canWait);
      return isUnlucky ? outputs.map(({ replays }) => ({ replays: replays.map(() => null) })) : outputs;
    };
    expect(await solveWith(executor)).toEqual(basis);
    expect(openAtTraces).toEqual([0, 0]);
  });
});

describe("a basis over Q", () => {
  it.skipIf(!hasSingular)("agrees with Singular on random systems and orders, in lowest terms", async () => {
    const random = new Random(1);
    const problems = Array.from({ length: 80 }, () => {
      const variables = names(2 + random.below(2));
      return {
        order: randomOrder(random, variables),
        system: randomSystem(random, QQ, variables, 1 + random.below(3)),
      };
    });
    problems.push({ order: { variables: names(7) }, system: katsura(QQ, 7) });
    const cases = await Promise.all(
      problems.map(async ({ order, system }) => ({
        field: QQ,
        order,
        system,
        basis: await rationalBasis(system, order),
      })),
    );
    expect(agreesWithSingular(cases)).toEqual(cases.map(() => true));
    const values = cases.flatMap(({ basis }) => basis.flatMap((element) => element.coefficients));
    expect(values).toEqual(values.map(({ num, den }) => rational(num, den)));
  });

  it("splits into tasks when asked to, with the same result", async () => {
    const options = { variables: names(6) };
    const executor = inlineExecutor({ width: 3, forceFanOut: true });
    const batches = new Map();
    const map = (task, inputs) => {
      batches.set(task.kind, inputs.length);
      return executor.map(task, inputs);
    };
    expect(await rationalBasis(katsura(QQ, 6), options, { ...executor, map })).toEqual(
      await rationalBasis(katsura(QQ, 6), options),
    );
    expect(batches.get("modular-images")).toBeGreaterThan(1);
    expect(batches.get("modular-fractions")).toBeGreaterThan(1);
  });

  it.each([
    [1500, false],
    [100_000, true],
  ])("shares at most %i bytes and sends the rest as text, with the same result", async (sharedBytes, isEnough) => {
    const { polynomials: system, variables } = readSystem(`x,y\n0\nx - ${7n ** 900n}*y - 1, y^2 - 2/3`);
    const [traces, images, lines] = [[], [], []];
    const map = async (task, inputs) => {
      const outputs = inputs.map((input) => structuredClone(task.run(structuredClone(input))));
      const bundles = outputs.flatMap(({ trace }) => (trace ? [trace.program.placements, trace.program.steps] : []));
      traces.push(...bundles.flatMap(({ shared, text }) => shared.map((words) => words ?? text)));
      images.push(...outputs.flatMap(({ replays = [] }) => replays));
      if (task.kind === "modular-fractions") lines.push(...outputs.flat().filter(Boolean));
      return outputs;
    };
    const executor = { ...inlineExecutor(), sharedBytes, map };
    expect(await rationalBasis(system, { variables }, executor)).toEqual(await rationalBasis(system, { variables }));
    const isShared = (value) => value.buffer instanceof SharedArrayBuffer;
    expect([images.some(isShared), images.every(isShared)]).toEqual([true, isEnough]);
    const sent = [...traces, ...images, ...lines];
    const shared = sent.filter(isShared);
    expect(shared.length).toBeGreaterThan(2);
    expect(shared.length === sent.length).toBe(isEnough);
    const blocks = [...new Set(shared.map(({ buffer }) => buffer))];
    expect(blocks.reduce((sum, { byteLength }) => sum + byteLength, 0)).toBeLessThanOrEqual(sharedBytes);
  });

  it("sends a task of fractions one block of residues for each batch of primes", async () => {
    const { polynomials, variables } = readSystem(`x,y\n0\nx - y^9, y - ${7n ** 900n}`);
    const [imageTasks, slices] = [[], []];
    const map = async (task, inputs) => {
      (task.kind === "modular-fractions" ? slices : imageTasks).push(...inputs);
      return inputs.map((input) => structuredClone(task.run(structuredClone(input))));
    };
    await rationalBasis(polynomials, { variables }, { ...inlineExecutor(), sharedBytes: 1_000_000, map });
    const [{ primes, residues }] = slices;
    expect(primes.length).toBeGreaterThan(10 * imageTasks.length);
    expect(residues.sources.length).toBeLessThanOrEqual(imageTasks.length);
  });

  it("gives a long slice of fractions more of the shared memory than a short one", async () => {
    const { polynomials, variables } = readSystem(`x,y\n0\nx^2 - y - ${7n ** 900n}, y^2 - 2/3`);
    const loans = [];
    const map = async (task, inputs) => {
      if (task.kind === "modular-fractions") loans.push(inputs.map(({ sharedBytes }) => sharedBytes));
      return inputs.map((input) => task.run(input));
    };
    await rationalBasis(polynomials, { variables }, { ...inlineExecutor(), sharedBytes: 100_000, map });
    const [[long, short]] = loans;
    expect(long).toBeGreaterThan(10 * short);
  });

  it("takes as many primes as the largest coefficient needs", async () => {
    const large = 7n ** 900n;
    expect(await solve(`x - ${large}*y - 1`)).toEqual([`x - ${large}*y - 1`]);
  });

  it("takes more primes for a long coefficient between short ones", async () => {
    const large = 7n ** 900n;
    expect(await solve(`x^2 - ${large}/11*x + 2*y - 1, y^3 - 1/3`)).toEqual([
      `x^2 - ${large}/11*x + 2*y - 1`,
      "y^3 - 1/3",
    ]);
  });

  it.each([0, 1, 2, 5, 11])("outvotes prime %i of its sequence when that is unlucky", async (place) => {
    const random = new Random(1);
    const prime = Array.from({ length: place + 1 }, () => randomPrimeField(random).prime)[place];
    expect(await solve(`x + y, x + ${prime + 1}*y - 1`)).toEqual([`y - 1/${prime}`, `x + 1/${prime}`]);
    expect(await solve(`x + y, x + ${prime + 1}*y`)).toEqual(["y", "x"]);
    expect(await solve(`x - 1, y - x - ${prime - 1}`)).toEqual([`y - ${prime}`, "x - 1"]);
    expect(await solve(`${prime}*x - 1`)).toEqual([`x - 1/${prime}`]);
  });

  it("is not misled when the trace and its check are both unlucky", async () => {
    const random = new Random(1);
    const both = BigInt(randomPrimeField(random).prime) * BigInt(randomPrimeField(random).prime);
    expect(await solve(`x + y, x + ${both + 1n}*y - 1`)).toEqual([`y - 1/${both}`, `x + 1/${both}`]);
  });

  it("knows the zero ideal and the unit ideal", async () => {
    expect(await solve("0")).toEqual([]);
    expect(await solve("2*x, 3*x*y - 1")).toEqual(["1"]);
  });
});
