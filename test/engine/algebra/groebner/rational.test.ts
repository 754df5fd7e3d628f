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
      traces.push(...outputs.flatMap(({ trace }) => (trace ? [trace.program.placements, trace.program.steps] : [])));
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
    expect(shared.reduce((sum, { byteLength }) => sum + byteLength, 0)).toBeLessThanOrEqual(sharedBytes);
  });

  it("takes as many primes as the largest coefficient needs", async () => {
    const large = 7n ** 900n;
    expect(await solve(`x - ${large}*y - 1`)).toEqual([`x - ${large}*y - 1`]);
  });

  it.each([0, 1, 2, 5, 11])("outvotes prime %i of its sequence when that is unlucky", async (place) => {
    const random = new Random(1);
    const prime = Array.from({ length: place + 1 }, () => randomPrimeField(random).prime)[place];
    expect(await solve(`x + y, x + ${prime + 1}*y - 1`)).toEqual([`y - 1/${prime}`, `x + 1/${prime}`]);
    expect(await solve(`x + y, x + ${prime + 1}*y`)).toEqual(["y", "x"]);
    expect(await solve(`x - 1, y - x - ${prime - 1}`)).toEqual([`y - ${prime}`, "x - 1"]);
    expect(await solve(`${prime}*x - 1`)).toEqual([`x - 1/${prime}`]);
  });

  it("knows the zero ideal and the unit ideal", async () => {
    expect(await solve("0")).toEqual([]);
    expect(await solve("2*x, 3*x*y - 1")).toEqual(["1"]);
  });
});
