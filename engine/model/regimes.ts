// Switches and triggered events: what keeps a model from being smooth.
import { type Image, mapAssignments, type Rename, sameName } from "./experiment.ts";
import { symbol, symbolsOf } from "./expression.ts";
import type { Expression, Model, Regimes, Relation, StepFunction, Switch, SwitchTable } from "./types.ts";

/** The switches of a model, whether they are inputs or belong to its regimes. */
export function switchesOf(model: Model): SwitchTable {
  return model.regimes?.switches ?? model.switches ?? new Map();
}

/** The parameters in the switches that are inputs. They need not occur in the equations. */
export function timingOf({ switches = new Map(), inputs }: Model): string[] {
  const names = symbolsOf([...switches.values()].flatMap(operandsOf));
  return names.filter((name) => name !== "t" && !switches.has(name) && !inputs.includes(name));
}

/** For a test, the left and the right side of each comparison in turn. */
export function operandsOf(meaning: Switch): Expression[] {
  return meaning.kind === "test" ? meaning.all.flatMap(({ left, right }) => [left, right]) : [meaning.operand];
}

export function holds(left: number, relation: Relation, right: number): boolean {
  if (relation === "=") return left === right;
  return relation === ">" ? left > right : left >= right;
}

/** 171! is beyond the doubles. */
function factorial(n: number): number {
  if (!Number.isInteger(n) || n < 0 || n > 170) return Number.NaN;
  return n === 0 ? 1 : n * factorial(n - 1);
}

export const STEP_FUNCTIONS: Readonly<Record<StepFunction, (value: number) => number>> = {
  floor: Math.floor,
  ceiling: Math.ceil,
  trunc: Math.trunc,
  factorial,
};

/** The value of a switch, from those of `operandsOf`. */
export function switchValue(meaning: Switch, operands: ArrayLike<number>): number {
  if (meaning.kind !== "test") return STEP_FUNCTIONS[meaning.kind](operands[0]);
  return Number(meaning.all.every(({ relation }, at) => holds(operands[2 * at], relation, operands[2 * at + 1])));
}

/** The switches among these names, and those that they use. */
export function switchesNeeded(switches: SwitchTable, names: Iterable<string>): SwitchTable {
  const needed = new Set(names);
  for (const name of needed) {
    const meaning = switches.get(name);
    if (meaning) for (const used of symbolsOf(operandsOf(meaning))) needed.add(used);
  }
  return new Map([...switches].filter(([name]) => needed.has(name)));
}

/** Every formula of the switches and the events, with a symbol for each name that an event assigns. */
export function expressionsOfRegimes(regimes: Regimes | undefined): Expression[] {
  if (!regimes) return [];
  return [
    ...[...regimes.switches.values()].flatMap(operandsOf),
    ...regimes.events.flatMap(({ trigger, set }) => [trigger, ...set.values(), ...[...set.keys()].map(symbol)]),
  ];
}

export function mapSwitch<From, To>(meaning: Switch<From>, image: (formula: From) => To): Switch<To> {
  if (meaning.kind !== "test") return { kind: meaning.kind, operand: image(meaning.operand) };
  return {
    kind: "test",
    all: meaning.all.map(({ left, relation, right }) => ({ left: image(left), relation, right: image(right) })),
  };
}

export function mapSwitches(switches: SwitchTable, image: Image, rename: Rename = sameName): SwitchTable {
  return new Map([...switches].map(([name, meaning]) => [rename(name), mapSwitch(meaning, image)]));
}

export function mapRegimes({ switches, events }: Regimes, image: Image, rename: Rename = sameName): Regimes {
  return {
    switches: mapSwitches(switches, image, rename),
    events: events.map((event) => ({
      ...event,
      trigger: image(event.trigger),
      set: mapAssignments(event.set, image, rename),
    })),
  };
}
