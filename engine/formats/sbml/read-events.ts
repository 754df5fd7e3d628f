import { invalidAt, unsupportedAt } from "../../model/parse.ts";
import { toDouble } from "../../model/simulation/floating.ts";
import { child, flag, itemsOf } from "./elements.ts";
import type { Formula } from "./formula.ts";
import type { Changes, Network, NetworkEvent } from "./network.ts";
import { attribute, requiredAttribute, type XmlElement } from "./xml.ts";

type MathIn = (element: XmlElement | undefined) => Formula | undefined;

/** The events that can change something, the highest priority first. */
export function readEvents(model: XmlElement, quantities: Network["quantities"], mathIn: MathIn): NetworkEvent[] {
  const events = itemsOf(model, "listOfEvents").flatMap((element) => {
    const id = attribute(element, "id");
    const tag = `<event${id ? ` id="${id}"` : ""}>`;
    const numberIn = (part: string) => {
      const formula = mathIn(child(element, part));
      if (!formula) return 0;
      return formula.kind === "number" ? toDouble(formula.value) : Number.NaN;
    };
    if (numberIn("delay") !== 0) throw unsupportedAt(element, `events with a delay are not supported (${tag})`);
    const priority = numberIn("priority");
    if (Number.isNaN(priority)) throw unsupportedAt(element, `the <priority> of an event must be a number (${tag})`);
    const condition = child(element, "trigger");
    const trigger = mathIn(condition);
    const changes = readChanges(element, quantities, mathIn);
    if (!condition || !trigger || changes.size === 0) return [];
    const event: NetworkEvent = {
      trigger,
      changes,
      firesAtStart: !flag(condition, "initialValue", true),
      usesValuesAtTrigger: flag(element, "useValuesFromTriggerTime", true),
      isPersistent: flag(condition, "persistent", true),
    };
    return [{ event, priority }];
  });
  return events.sort((a, b) => b.priority - a.priority).map(({ event }) => event);
}

function readChanges(event: XmlElement, quantities: Network["quantities"], mathIn: MathIn): Changes {
  const changes = new Map<string, Formula>();
  for (const element of itemsOf(event, "listOfEventAssignments")) {
    const id = requiredAttribute(element, "variable");
    const target = quantities.get(id);
    if (!target || target.kind === "reaction" || target.isLocal) {
      throw invalidAt(element, `<eventAssignment> sets ${id}, which is no compartment, species or parameter`);
    }
    if (target.rule) throw invalidAt(element, `an event cannot set ${id}, which an assignment rule sets`);
    if (changes.has(id)) throw invalidAt(element, `the event sets ${id} twice`);
    const value = mathIn(element);
    if (value) changes.set(id, value);
  }
  return changes;
}
