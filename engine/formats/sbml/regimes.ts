// What the switches and events of a network become in the generic analysis.
import { mapAssignments } from "../../model/experiment.ts";
import { ONE, substitute, symbol, symbolsOf, ZERO } from "../../model/expression.ts";
import { cutToOutputs, rightSidesOf } from "../../model/model.ts";
import { buildAt, unsupportedAt } from "../../model/parse.ts";
import { operandsOf, switchesNeeded } from "../../model/regimes.ts";
import type { Expression, Model, Regimes, TriggeredEvent } from "../../model/types.ts";
import type { Dynamics } from "./dynamics.ts";
import { jump } from "./jump.ts";
import type { Network } from "./network.ts";

/** Switches on time alone become inputs. With an event or a switch on a state, they all belong to the regimes. */
export function withSwitches(model: Model, network: Network, dynamics: Dynamics): Model {
  const events = eventsOf(network, dynamics);
  // Cutting with every state observed drops the switches and assignments that nothing reads.
  const seen = [...model.outputs.values(), ...[...model.states.keys()].map(symbol)];
  const outputs = new Map(seen.map((value, index) => [`${index}`, value]));
  const regimes = cutToOutputs({ ...model, outputs, regimes: { switches: dynamics.switches.table, events } })
    .regimes as Regimes;
  const names = [...regimes.switches.keys()];
  const needsRegimes = regimes.events.length > 0 || names.some((name) => dynamics.switches.followsState(name));
  if (needsRegimes) return { ...model, regimes };
  if (names.length === 0) return model;
  const used = new Set(symbolsOf(rightSidesOf(model)));
  return { ...model, inputs: [...model.inputs, ...names.filter((name) => used.has(name))], switches: regimes.switches };
}

/** The events that can fire. Those with the same trigger always fire together, so they are composed into one. */
function eventsOf(network: Network, dynamics: Dynamics): TriggeredEvent[] {
  const events: (TriggeredEvent & { set: Map<string, Expression> })[] = [];
  const triggers = network.events.map(({ trigger }) => dynamics.trigger(trigger));
  const switchedOn = (formulas: readonly Expression[]) =>
    symbolsOf([...switchesNeeded(dynamics.switches.table, symbolsOf(formulas)).values()].flatMap(operandsOf));
  const inTriggers = switchedOn(triggers);
  for (const [index, event] of network.events.entries()) {
    const { trigger: condition, changes, firesAtStart, usesValuesAtTrigger, isPersistent } = event;
    const trigger = triggers[index];
    if (trigger === ZERO || (trigger === ONE && !firesAtStart)) continue;
    const set = jump(network, dynamics, changes, "amounts");
    const earlier = events.find((other) => other.trigger === trigger && other.firesAtStart === firesAtStart);
    if (!earlier) {
      events.push({ trigger, set, firesAtStart });
      continue;
    }
    // Composing loses the values between the two events, so nothing may switch on those.
    const sensitive = [
      ...switchedOn([...(isPersistent ? [] : [trigger]), ...(usesValuesAtTrigger ? [] : set.values())]),
      ...inTriggers.filter((name) => set.has(name)),
    ];
    if (sensitive.some((name) => earlier.set.has(name))) {
      throw unsupportedAt(condition.place, "events with the same trigger set each other off, or call each other off");
    }
    const after = (value: Expression) => buildAt(condition.place, () => substitute([value], earlier.set)[0]);
    for (const [name, value] of usesValuesAtTrigger ? set : mapAssignments(set, after)) earlier.set.set(name, value);
  }
  return events;
}
