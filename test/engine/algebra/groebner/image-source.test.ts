import { setImmediate } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { packWords, unpackWords } from "../../../../engine/algebra/groebner/packing.ts";
import { readSystem } from "../../../../engine/formats/msolve.ts";
import { inlineExecutor } from "../../../../engine/pipeline/inline-executor.ts";
import { rationalBasis } from "./systems.ts";

const DEAR = { work: 1e9 };
const FRUITLESS = { work: 6e9, isFruitless: true };

/**
 * The trace claims these `costs`. `alter` may change the output of the nth task that computes images. With `pause`, the
 * executor is one of local threads, and each call ends when that has.
 */
async function lift(text, { costs = {}, width = 1, sharedBytes = 0, alter = (output) => output, pause } = {}) {
  const inline = inlineExecutor({ width });
  const tasks = [];
  const map = async (task, inputs) => {
    await pause?.(inputs);
    const outputs = inputs.map((input) => structuredClone(task.run(structuredClone(input))));
    if (task.kind !== "modular-images") return outputs;
    return outputs.map((output, index) => {
      const { wanted, primes, seat, mayGiveUp } = inputs[index];
      tasks.push(primes?.length ?? (seat ? `seat ${seat.index}` : wanted));
      const isGivenUp = mayGiveUp && costs.isFruitless;
      const trace = output.trace && !isGivenUp ? { ...output.trace, ...costs } : undefined;
      return alter({ ...output, trace }, tasks.length);
    });
  };
  const executor = { ...inline, sharedBytes, map, mapWhenIdle: pause && map };
  const { polynomials, variables } = readSystem(`x,y\n0\n${text}`);
  return {
    basis: (await rationalBasis(polynomials, { variables }, executor)).map(String),
    tasks,
  };
}

async function primeCount(text, width, pause) {
  const { tasks } = await lift(text, { costs: DEAR, width, pause });
  return tasks.slice(2).reduce((sum, count) => sum + count, 0);
}

function withWrongResidue({ image, ...rest }) {
  const words = unpackWords(image.coefficients);
  words[words.length - 1] ^= 1;
  return { ...rest, image: { ...image, coefficients: packWords(words) } };
}

describe("a lift whose replays are dear", () => {
  it.each([
    ["2*x, 3*x*y - 1", ["1"]],
    ["x + y - 1, 2*x - y", ["y - 2/3", "x - 1/3"]],
  ])("needs no replay for the short coefficients of %s", async (text, basis) => {
    expect(await lift(text, { costs: DEAR })).toEqual({ basis, tasks: ["trace", "basis"] });
  });

  it("takes four primes in a task, where a cheap one takes eight", async () => {
    const text = `x - ${7n ** 80n}`;
    expect(await lift(text, { costs: DEAR })).toEqual({ basis: [text], tasks: ["trace", "basis", 4, 4] });
    expect(await lift(text)).toEqual({ basis: [text], tasks: ["trace", "basis", 8, 8] });
  });

  it("splits a round of four primes between two threads", async () => {
    const text = `x - ${7n ** 30n}`;
    expect(await lift(text, { costs: DEAR, width: 2 })).toEqual({ basis: [text], tasks: ["trace", "basis", 2, 2] });
  });

  it.each([20, 60, 100, 150, 175])("takes no more primes on two threads once most is ready (7^%i)", async (power) => {
    const text = `y^2 + y + 1, x^3 - ${7n ** BigInt(power)}`;
    expect(await primeCount(text, 2)).toBe(await primeCount(text, 1));
  });

  it.each([20, 60, 100, 150, 175])("takes at most one more batch on two threads otherwise (7^%i)", async (power) => {
    const text = `x - ${7n ** BigInt(power)}`;
    expect([0, 4]).toContain((await primeCount(text, 2)) - (await primeCount(text, 1)));
  });

  it("stops splitting while most terms need more primes", async () => {
    const text = `x - ${7n ** 150n}`;
    const tasks = ["trace", "basis", 2, 2, 2, 2, 4, 4];
    expect(await lift(text, { costs: DEAR, width: 2 })).toEqual({ basis: [text], tasks });
  });

  it("takes more primes for a long coefficient before a short one", async () => {
    const text = `x - ${7n ** 80n}*y - 1`;
    expect((await lift(text, { costs: DEAR, width: 2 })).basis).toEqual([text]);
  });

  it("has fresh runs if its trace is given up, and learns one after all if it needs many primes", async () => {
    const few = await lift("x - 1000003", { costs: FRUITLESS });
    expect(few).toEqual({ basis: ["x - 1000003"], tasks: ["trace", "basis", "image"] });
    const text = `x - ${7n ** 90n}`;
    const tasks = ["trace", "basis", "image", "image", "image", "image", "trace", 4];
    expect(await lift(text, { costs: FRUITLESS })).toEqual({ basis: [text], tasks });
  });

  it("does not replay a late trace that has another shape", async () => {
    const text = `x - ${7n ** 200n}`;
    const alter = (output, nth) => (nth === 9 ? { ...output, fingerprint: 0 } : output);
    const { basis, tasks } = await lift(text, { costs: FRUITLESS, width: 3, alter });
    expect(basis).toEqual([text]);
    expect(tasks.slice(8, 15)).toEqual(["trace", "image", "image", "trace", "image", "image", 4]);
  });

  it.each([
    [2, 2 ** 26, ["seat 0", "seat 1"]],
    [5, 2 ** 26, ["seat 0", "seat 1", "seat 0", "seat 1", "image"]],
    [1, 2 ** 26, ["image"]],
    [2, 2 ** 20, ["image", "image"]],
  ])("gives %i threads that share %i bytes the fresh runs %j", async (width, sharedBytes, runs) => {
    expect(await lift("x - 1000003", { costs: FRUITLESS, width, sharedBytes })).toEqual({
      basis: ["x - 1000003"],
      tasks: ["trace", "basis", ...runs],
    });
  });

  it.each([
    ["a wrong residue", withWrongResidue],
    ["another shape", (output) => ({ ...withWrongResidue(output), fingerprint: 0 })],
  ])("outvotes a fresh run that has %s", async (_, spoil) => {
    const alter = (output, nth) => (nth === 3 ? spoil(output) : output);
    for (const width of [1, 3]) {
      const { basis } = await lift("7*x - 1000003*y - 2000003", { costs: FRUITLESS, width, alter });
      expect(basis).toEqual(["x - 1000003/7*y - 2000003/7"]);
    }
  });
});

describe("a dear lift on local threads, while most terms need more primes", () => {
  const text = `x - ${7n ** 500n}`;

  /** Calls end in a seeded order. `starts` says how many were open when each began. */
  function unevenThreads(seed) {
    const random = new Random(seed);
    const threads = {
      open: 0,
      starts: [],
      async pause([{ wanted }]) {
        threads.starts.push({ wanted, open: threads.open++ });
        for (let turns = random.below(20); turns >= 0; turns--) await setImmediate();
        threads.open--;
      },
    };
    return threads;
  }

  it.each([2, 3, 8])("keeps %i threads busy, and leaves no task behind", async (width) => {
    for (const seed of [1, 2, 3, 4]) {
      const threads = unevenThreads(seed);
      expect((await lift(text, { costs: DEAR, width, pause: threads.pause })).basis).toEqual([text]);
      const lastReplays = threads.starts.filter(({ wanted }) => wanted === "replays").slice(-3);
      expect(lastReplays.map(({ open }) => open > 0 && open < width)).toEqual([true, true, true]);
      expect(threads.open).toBe(0);
    }
  });

  it.each([2, 3, 8])("wastes at most one batch of four on each of %i threads", async (width) => {
    for (const power of [200, 290, 380, 470]) {
      const text = `x - ${7n ** BigInt(power)}`;
      const alone = await primeCount(text, 1);
      expect(await primeCount(text, width, unevenThreads(power).pause)).toBeLessThanOrEqual(alone + 4 * width);
    }
  });

  it.each([1, 2, 3, 4])("starts again after unlucky primes, once the others have ended (seed %i)", async (seed) => {
    const { pause, starts } = unevenThreads(seed);
    const alter = (output, nth) => (nth === 9 ? { replays: output.replays.map(() => null) } : output);
    expect((await lift(text, { costs: DEAR, width: 2, pause, alter })).basis).toEqual([text]);
    expect(starts.filter(({ wanted }) => wanted === "trace").map(({ open }) => open)).toEqual([0, 0]);
  });

  it("passes on the error of a batch", async () => {
    const alter = (output, nth) => {
      if (nth === 9) throw new Error("planted fault");
      return output;
    };
    const { pause } = unevenThreads(1);
    await expect(lift(text, { costs: DEAR, width: 2, pause, alter })).rejects.toThrow("planted fault");
  });
});

describe("a lift of thousands of primes", () => {
  const traceCount = ({ tasks }) => tasks.filter((task) => task === "trace").length;

  it("keeps its trace and its images", async () => {
    const number = 7n ** 1100n;
    const lifted = await lift(`y - ${number}, x - y^60`);
    expect(lifted.basis).toEqual([`y - ${number}`, `x - ${number ** 60n}`]);
    expect(lifted.tasks).toContain(1);
    expect(traceCount(lifted)).toBe(1);
  });

  it("starts again if the check is wrong", async () => {
    const lifted = await lift("3*x - 5", { alter: (output, nth) => (nth === 2 ? withWrongResidue(output) : output) });
    expect(lifted.basis).toEqual(["x - 5/3"]);
    expect(traceCount(lifted)).toBe(2);
  });
});
