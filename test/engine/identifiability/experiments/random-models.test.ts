import { expect, test } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { analyseExperiments } from "../../../../engine/identifiability/experiments/analyse.ts";
import { modelFromJson } from "../../../../engine/model/json.ts";
import { bruteForce } from "./oracle.ts";

const MODELS = 20;

function drawer(random) {
  const pick = (items) => items[random.below(items.length)];
  const states = ["x", "z", "w"].slice(0, 2 + random.below(2));
  const coefficient = () => pick(["a", "b", "c", "d", "e", "a*b", "(c + d)", "1", "2"]);
  const factor = (names) => pick([...names, ...names, "1", "u", `${pick(names)}^${pick([2, 2, 3, 5])}`]);
  const term = (names = states) => `${pick(["+", "-"])} ${coefficient()}*${pick(names)}*${factor(names)}`;
  const rate = () => [term(), term(), pick(["", "", term(), "+ u", `+ ${coefficient()}`])].join(" ");
  const each = (make) => Object.fromEntries(states.map((name, index) => [name, make(name, index)]));
  const model = (rates, ...experiments) => ({
    states: rates,
    outputs: { y: pick(["x", "s*x", "x + z", "s*z", `${states.at(-1)}`]) },
    inputs: ["u"],
    known: [],
    experiments: Object.fromEntries(experiments.map((experiment, index) => [`e${index}`, experiment])),
  });
  const input = () => pick([{}, { u: "0" }, { u: "1" }, { u: "e" }]);
  return { pick, states, coefficient, term, rate, each, model, input };
}

/** Each gives a model, and where that has a rest, the same one with the steady state written out. */
const KINDS = {
  "zero starts": ({ pick, rate, each, model, input }) => {
    const experiment = () => ({ initial: each(() => pick(["0", "0", "1", "p"])), set: input() });
    return [model(each(rate), experiment(), ...pick([[], [experiment()]]))];
  },
  "starts at which some rates vanish": ({ pick, rate, each, model, input }) => {
    const initial = each(() => pick(["1", "p", "a/b", "2"]));
    const atStart = (text) => text.replace(/[xzwu]/g, (name) => `(${initial[name] ?? 0})`);
    const rates = each(rate);
    return [
      model(
        each((name) => `${rates[name]} - ${pick([1, 1, 1, 0])}*(${atStart(rates[name])})`),
        { initial, set: input() },
      ),
    ];
  },
  "starts on an invariant line or parabola": ({ pick, rate, term, each, model, input }) => {
    const [curve, slope] = pick([
      ["x", "1"],
      ["b*x", "b"],
      ["1 - x", "-1"],
      ["x^2", "2*x"],
    ]);
    const rates = each(rate);
    rates.z = `(${slope})*(${rates.x}) + (z - (${curve}))*(${term()})`;
    const start = pick(["1", "p"]);
    return [
      model(rates, {
        initial: { ...each(() => pick(["0", "1"])), x: start, z: curve.replace("x", start) },
        set: input(),
      }),
    ];
  },
  "starts at rest": ({ pick, states, coefficient, term, each, model }) => {
    const supply = each(
      (_, index) =>
        `${coefficient()}*${pick(["1", ...states.slice(0, index)])}*${pick(["1", ...states.slice(0, index)])}`,
    );
    const decay = each(coefficient);
    const steady = {};
    for (const name of states)
      steady[name] = `(${supply[name].replace(/[xzw]/g, (other) => steady[other])}/(${decay[name]}))`;
    const rates = each((name) =>
      `${supply[name]} - ${decay[name]}*${name} + ${pick(["0", "v"])}*(${term()})`.replace(/u/, "1").replace("v", "u"),
    );
    const resting = model(rates, { initial: each(() => "1"), set: { u: "1" }, rest: { u: "0" } });
    return [resting, { ...resting, experiments: { e0: { initial: steady, set: { u: "1" } } } }];
  },
  events: ({ pick, states, rate, each, model }) => {
    const change = () =>
      pick([{ u: "2" }, { u: "0" }, { x: "x + 1" }, { z: "z + q" }, { z: "0" }, { [pick(states)]: "q*x" }]);
    const events = ["2", "5"].slice(pick([0, 1])).map((at) => ({ at, set: change() }));
    return [model(each(rate), { initial: each(() => pick(["0", "1", "p"])), set: { u: pick(["0", "1"]) }, events })];
  },
};

test.each(Object.keys(KINDS))(
  "verdicts agree with a high-order rank on random models with %s",
  (kind) => {
    const counts = { "at-least-local": 0, non: 0, open: 0 };
    for (let seed = 0; seed < MODELS; seed++) {
      const random = new Random(seed);
      const [json, plain = json] = KINDS[kind](drawer(random));
      const found = analyseExperiments(modelFromJson(json), random);
      const truth = bruteForce(modelFromJson(plain), [...found.parameters.keys()], kind === "events" ? 24 : 48, random);
      const context = JSON.stringify(json);
      expect(found.lowerRank, context).toBeLessThanOrEqual(truth.rank);
      expect(found.upperRank, context).toBeGreaterThanOrEqual(truth.rank);
      for (const [name, verdict] of found.parameters) {
        counts[verdict]++;
        if (verdict !== "open")
          expect(verdict, `${name} in ${context}`).toBe(truth.identifiable.get(name) ? "at-least-local" : "non");
      }
    }
    expect(Math.min(counts.non, counts["at-least-local"])).toBeGreaterThan(MODELS / 2);
    expect(counts.open).toBeLessThan(MODELS / 10);
  },
  60_000,
);
