// Finds regimes that can occur. Switches are not independent, so only values that some point really has are used.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { Random } from "../../algebra/arithmetic/random.ts";
import { differentiate, number, substitute, subtract, symbolsOf } from "../../model/expression.ts";
import { parametersOf, rightSidesOf } from "../../model/model.ts";
import { operandsOf, switchesNeeded, switchValue } from "../../model/regimes.ts";
import { fromDouble } from "../../model/simulation/floating.ts";
import { evaluateNumerically, FloatProgram } from "../../model/simulation/program.ts";
import { nominalValues } from "../../model/simulation/simulate.ts";
import type { Assignments, Model, Regimes, SwitchTable } from "../../model/types.ts";

export type SwitchedModel = Model & { readonly regimes: Regimes };

export interface Regime {
  /** Of the switches in the equations, as numbers. */
  readonly values: Assignments;
  /** The parameters that an event on time may have changed before this regime can occur. */
  readonly changed: readonly string[];
}

/** The regimes must not depend on the seed of a run, or a check of its result could miss one. */
const SEED = 1;
const POINTS = 400;
/** States are drawn within so many powers of ten of their nominal values. A threshold may be near or far. */
const DECADES = [1, 3, 12];
/** Each regime is a copy of the model, so their number is bounded by the states in all copies, and by itself. */
const MAX_STATES = 400;
const MAX_REGIMES = 32;
/** Beyond these, each value of a function such as floor would count as another regime. */
const MAX_CANDIDATES = 128;
/** Stands for the time of an event that is not due at the start, where no formula gives it. */
const SOON = 1e-9;

/** Regimes that together show each form of each equation that was seen, as far as the limits allow. */
export function sampleRegimes(model: SwitchedModel): Regime[] {
  const sides = rightSidesOf(model);
  const candidates = candidatesOf(model).flatMap((regime) => {
    try {
      const forms = substitute(sides, regime.values);
      return [{ regime, forms }];
    } catch (error) {
      if (error instanceof DivisionByZero) return [];
      throw error;
    }
  });
  const most = Math.min(MAX_REGIMES, Math.max(2, MAX_STATES / model.states.size));
  const seen = sides.map(() => new Set());
  const chosen: Regime[] = [];
  // Regimes with all their parameters come first, since the same equation shows less without them.
  for (const group of [candidates.filter(({ regime }) => regime.changed.length === 0), candidates]) {
    while (chosen.length < most) {
      const gains = group.map(({ forms }) => forms.filter((form, index) => !seen[index].has(form)).length);
      const gain = Math.max(0, ...gains);
      if (gain === 0) break;
      const best = group[gains.indexOf(gain)];
      chosen.push(best.regime);
      for (const [index, form] of best.forms.entries()) seen[index].add(form);
    }
  }
  return chosen;
}

function candidatesOf(model: SwitchedModel): Regime[] {
  const random = new Random(SEED);
  const given = nominalValues(model);
  const nominal = new Map(parametersOf(model).map((name) => [name, given.get(name) ?? 1]));
  const inEquations = symbolsOf(rightSidesOf(model)).filter((name) => model.regimes.switches.has(name));
  const switches = switchesNeeded(model.regimes.switches, inEquations);
  const deciding = new Set(symbolsOf([...switches.values()].flatMap(operandsOf)));
  const free = [...model.states.keys(), ...model.inputs, ...(model.unknownInputs ?? [])].filter((name) =>
    deciding.has(name),
  );
  const changes = timedChanges(model, nominal);
  const times = timesBetween([...momentsOf(switches, nominal), ...changes.values()]);
  const evaluate = switchEvaluator(switches);

  const found = new Map<string, Regime>();
  for (let point = 0; point < Math.max(POINTS, times.length) && found.size < MAX_CANDIDATES; point++) {
    const decades = DECADES[random.below(DECADES.length)];
    const values = new Map([
      ...nominal,
      ...free.map((name) => [name, drawNear(given.get(name), decades, random)] as const),
    ]);
    const time =
      point < times.length || !deciding.has("t") ? times[point % times.length] : timeIn(times, values, random);
    const changed = [...changes].filter(([, moment]) => moment <= time).map(([name]) => name);
    evaluate(values.set("t", time));
    const pattern = inEquations.map((name) => values.get(name) as number);
    // The nominal value of a changed parameter no longer says what a switch on it does.
    if (changed.some((name) => deciding.has(name)) || !pattern.every(Number.isFinite)) continue;
    const table = new Map(inEquations.map((name, index) => [name, number(fromDouble(pattern[index]))]));
    found.set(`${pattern} ${changed}`, { values: table, changed });
  }
  return [...found.values()];
}

const uniform = (random: Random) => (random.below(2 ** 30) + 0.5) / 2 ** 30;

/** Positive, unless the nominal value is negative, as that of a voltage may be. */
function drawNear(nominal: number | undefined, decades: number, random: Random): number {
  const sign = (nominal ?? 0) < 0 && random.below(2) === 0 ? -1 : 1;
  return sign * (Math.abs(nominal ?? 0) || 1) * 10 ** (decades * (2 * uniform(random) - 1));
}

/** One of the times between moments, or else the time that was drawn like any state. */
function timeIn(times: readonly number[], drawn: ReadonlyMap<string, number>, random: Random): number {
  return random.below(2) === 0 ? times[random.below(times.length)] : Math.abs(drawn.get("t") ?? 1);
}

/** A time in each interval between the moments, from 0 on. */
function timesBetween(moments: readonly number[]): number[] {
  const ends = [...new Set([0, ...moments.filter((moment) => moment > 0 && moment < Infinity)])].sort((a, b) => a - b);
  return ends.map((from, index) => (from + (ends[index + 1] ?? 2 * from + 2)) / 2);
}

/** Adds the value of each switch to the values of all other names. A test with an undefined side is NaN. */
function switchEvaluator(switches: SwitchTable): (values: Map<string, number>) => void {
  const steps = [...switches].map(([name, meaning]) => {
    const operands = operandsOf(meaning);
    const names = symbolsOf(operands);
    return {
      name,
      meaning,
      names,
      program: new FloatProgram(operands, names),
      sides: new Float64Array(operands.length),
    };
  });
  return (values) => {
    for (const { name, meaning, names, program, sides } of steps) {
      program.registers.set(names.map((used) => values.get(used) ?? Number.NaN));
      program.run(sides);
      values.set(name, sides.every(Number.isFinite) ? switchValue(meaning, sides) : Number.NaN);
    }
  };
}

/** When each comparison on time changes. It is NaN for one that is not linear in time and parameters, or for a step. */
function momentsOf(switches: SwitchTable, nominal: ReadonlyMap<string, number>): number[] {
  return [...switches.values()].flatMap((meaning) => {
    if (meaning.kind !== "test") return [Number.NaN];
    return meaning.all.flatMap(({ left, right }) => {
      const difference = subtract(left, right);
      const [slope] = differentiate([difference], "t");
      if (!symbolsOf([difference]).includes("t")) return [];
      const [offset] = evaluateNumerically([difference], new Map([...nominal, ["t", 0]]));
      return [-offset / evaluateNumerically([slope], nominal)[0]];
    });
  });
}

/**
 * For each parameter that an event on time assigns, the earliest time at which that can happen. An experiment can keep
 * away from an event on a state, but not from one on time.
 */
function timedChanges({ regimes, states }: SwitchedModel, nominal: ReadonlyMap<string, number>): Map<string, number> {
  const changes = new Map<string, number>();
  for (const { trigger, set, firesAtStart } of regimes.events) {
    const switches = switchesNeeded(regimes.switches, symbolsOf([trigger]));
    if (symbolsOf([...switches.values()].flatMap(operandsOf)).some((name) => name !== "t" && states.has(name)))
      continue;
    const evaluate = switchEvaluator(switches);
    const holdsAt = (time: number) => {
      const values = new Map([...nominal, ["t", time]]);
      evaluate(values);
      return evaluateNumerically([trigger], values)[0] !== 0;
    };
    const moments = momentsOf(switches, nominal);
    const isAtOnce = holdsAt(0) ? firesAtStart : holdsAt(timesBetween(moments)[0]);
    const earliest = isAtOnce
      ? 0
      : Math.min(...moments.map((moment) => (Number.isNaN(moment) ? SOON : moment)).filter((moment) => moment > 0));
    for (const name of set.keys())
      if (!states.has(name)) changes.set(name, Math.min(earliest, changes.get(name) ?? Infinity));
  }
  return changes;
}
