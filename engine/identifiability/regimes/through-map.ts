// Takes switches and events through the map to a new model, and checks that they came through.
import { mapAssignments } from "../../model/experiment.ts";
import { isRational, substitute, subtract, symbolsOf } from "../../model/expression.ts";
import { parametersOf, rightSidesOf } from "../../model/model.ts";
import { toRationalFunctions } from "../../model/rational.ts";
import { mapSwitches, switchesNeeded } from "../../model/regimes.ts";
import { signOf } from "../../model/signs.ts";
import type { Assignments, Expression, Model, Regimes, Switch, TriggeredEvent } from "../../model/types.ts";
import type { SwitchedModel } from "./sample.ts";

export const REGIMES_CERTIFIED =
  "the switches and events of the new model are those of the old one through the map, for positive parameters";

/** An exact test. */
export type AreEqual = (left: Expression, right: Expression) => boolean;

const under = (values: Assignments) => (formula: Expression) => substitute([formula], values)[0];

/** The events that change some new name, each with the values after it of those that it changes, in the old names. */
function eventsSeenThrough(events: readonly TriggeredEvent[], map: Assignments, areEqual: AreEqual): TriggeredEvent[] {
  return events.flatMap((event) => {
    const after = [...mapAssignments(map, under(event.set))];
    const set = new Map(after.filter(([name, value]) => !areEqual(value, map.get(name) as Expression)));
    return set.size > 0 ? [{ ...event, set }] : [];
  });
}

/**
 * The regimes in the new names, if they have any. `map` gives the new names in the old ones, and `inverse` one choice of
 * the old names for each value of the new. Only `regimesFailure` tells whether that choice did not matter.
 */
export function regimesThrough(
  old: SwitchedModel,
  fresh: Model,
  map: Assignments,
  inverse: Assignments,
  areEqual: AreEqual,
): Regimes {
  const events = eventsSeenThrough(old.regimes.events, map, areEqual);
  const used = symbolsOf([...rightSidesOf(fresh), ...events.flatMap(({ trigger, set }) => [trigger, ...set.values()])]);
  return {
    switches: mapSwitches(switchesNeeded(old.regimes.switches, used), under(inverse)),
    events: events.map((event) => ({ ...event, set: mapAssignments(event.set, under(inverse)) })),
  };
}

/** What keeps REGIMES_CERTIFIED from holding, or null. `map` gives every new state and parameter in the old names. */
export function regimesFailure(
  old: SwitchedModel,
  fresh: SwitchedModel,
  map: Assignments,
  areEqual: AreEqual,
): string | null {
  const stray = [...parametersOf(fresh), ...fresh.states.keys()].find((name) => !map.has(name));
  if (stray !== undefined) return `the map does not give ${stray}`;
  const back = under(map);
  const constants = new Set(parametersOf(old));
  for (const [name, meaning] of mapSwitches(fresh.regimes.switches, back)) {
    const original = old.regimes.switches.get(name);
    if (map.has(name) || !original || !isSameSwitch(original, meaning, constants, areEqual))
      return `the switch ${name} differs`;
  }
  const expected = eventsSeenThrough(old.regimes.events, map, areEqual);
  const isSame = ({ trigger, set, firesAtStart }: TriggeredEvent, index: number) => {
    const event = expected[index];
    const hasValue = ([name, value]: [string, Expression]) =>
      event.set.has(name) && areEqual(back(value), event.set.get(name) as Expression);
    return (
      areEqual(trigger, event.trigger) &&
      firesAtStart === event.firesAtStart &&
      set.size === event.set.size &&
      [...set].every(hasValue)
    );
  };
  if (fresh.regimes.events.length !== expected.length || !fresh.regimes.events.every(isSame))
    return "the events differ";
  // Two events at one moment may change two parts of a sum. Their images would then assign the sum twice.
  const assigned = new Set(old.regimes.events.flatMap(({ set }) => [...set.keys()]));
  const isContested = ([name, formula]: [string, Expression]) =>
    expected.filter(({ set }) => set.has(name)).length > 1 &&
    symbolsOf([formula]).filter((used) => assigned.has(used)).length > 1;
  const contested = [...map].find(isContested);
  return contested ? `several events change different parts of ${contested[0]}` : null;
}

function isSameSwitch(old: Switch, fresh: Switch, constants: ReadonlySet<string>, areEqual: AreEqual): boolean {
  if (old.kind !== "test" || fresh.kind !== "test") {
    return old.kind === fresh.kind && "operand" in old && "operand" in fresh && areEqual(old.operand, fresh.operand);
  }
  return (
    old.all.length === fresh.all.length &&
    old.all.every((comparison, index) => {
      const sides = [comparison, fresh.all[index]].map(({ left, right }) => subtract(left, right));
      if (comparison.relation !== fresh.all[index].relation) return false;
      return areEqual(sides[0], sides[1]) || differByPositiveFactor(sides, constants);
    })
  );
}

function differByPositiveFactor(sides: readonly Expression[], constants: ReadonlySet<string>): boolean {
  if (!isRational(sides)) return false;
  const [old, fresh] = toRationalFunctions(sides);
  if (old.isZero()) return false;
  const factor = fresh.div(old);
  return signOf(factor) === 1 && factor.variables.every((name) => constants.has(name));
}
