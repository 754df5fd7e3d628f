import { chooseDefinitions } from "./definitions.ts";
import { formulasOf, namesOf } from "./model.ts";
import { parseExpression } from "./parse.ts";
import { createPrinter, type Notation, PLAIN } from "./print.ts";
import { mapSwitch } from "./regimes.ts";
import type { Experiment, ExperimentJson, Expression, Model, ModelJson, SwitchesJson, SwitchTable } from "./types.ts";

/** The model with every expression as text. Another notation gives the same tables in another language. */
export function modelToJson(model: Model, notation: Notation = PLAIN): ModelJson {
  const nominal = model.nominal ?? new Map<string, Expression>();
  const names = chooseDefinitions(
    [...formulasOf(model), ...nominal.values()],
    [...namesOf(model), ...model.known, ...nominal.keys()],
  );
  const printer = createPrinter(notation, names);
  const nominalPrinter = createPrinter({ ...notation, decimals: "always" }, names);
  const table = (entries: ReadonlyMap<string, Expression>, print = printer.print) =>
    Object.fromEntries([...entries].map(([name, expression]) => [name, print(expression)]));
  const switches = (entries: SwitchTable) =>
    Object.fromEntries([...entries].map(([name, meaning]) => [name, mapSwitch(meaning, printer.print)]));
  return {
    ...(names.size > 0 && {
      definitions: Object.fromEntries([...names].map(([node, name]) => [name, printer.define(node)])),
    }),
    states: table(model.states),
    outputs: table(model.outputs),
    inputs: [...model.inputs],
    known: [...model.known],
    ...(nominal.size > 0 && { nominal: table(nominal, nominalPrinter.print) }),
    ...(model.cancelled && { cancelled: model.cancelled }),
    ...(model.unknownInputs && { unknownInputs: model.unknownInputs }),
    ...(model.experiments && {
      experiments: Object.fromEntries(
        [...model.experiments].map(([name, { initial, set, observe, rest, events, start, steady }]) => [
          name,
          {
            initial: table(initial),
            set: table(set),
            observe,
            rest: rest && table(rest),
            events: events.map((event) => ({ at: printer.print(event.at), set: table(event.set) })),
            ...(start && { start: printer.print(start) }),
            ...(steady && { steady }),
          },
        ]),
      ),
    }),
    ...(model.switches && { switches: switches(model.switches) }),
    ...(model.regimes && {
      regimes: {
        switches: switches(model.regimes.switches),
        events: model.regimes.events.map((event) => ({
          ...event,
          trigger: printer.print(event.trigger),
          set: table(event.set),
        })),
      },
    }),
  };
}

/** The inverse of modelToJson. It trusts the shape; a user's file goes through readModel. */
export function modelFromJson(json: ModelJson): Model {
  const definitions = new Map<string, Expression>();
  for (const [name, text] of Object.entries(json.definitions ?? {})) {
    definitions.set(name, parseExpression(text, definitions));
  }
  const parse = (text: string) => parseExpression(text, definitions);
  const table = (entries: Readonly<Record<string, string>>) =>
    new Map(Object.entries(entries).map(([name, text]) => [name, parse(text)]));
  const switches = (entries: SwitchesJson) =>
    new Map(Object.entries(entries).map(([name, meaning]) => [name, mapSwitch(meaning, parse)]));
  const experiment = ({
    initial,
    set = {},
    observe,
    rest,
    events = [],
    start,
    steady,
  }: ExperimentJson): Experiment => ({
    initial: table(initial),
    set: table(set),
    observe: observe ?? Object.keys(json.outputs),
    rest: rest ? table(rest) : null,
    events: events.map((event) => ({ at: parse(event.at), set: table(event.set) })),
    ...(start !== undefined && { start: parse(start) }),
    ...(steady && { steady }),
  });
  return {
    states: table(json.states),
    outputs: table(json.outputs),
    inputs: json.inputs,
    known: json.known,
    ...(json.nominal && { nominal: table(json.nominal) }),
    ...(json.cancelled && { cancelled: json.cancelled }),
    ...(json.unknownInputs && { unknownInputs: json.unknownInputs }),
    ...(json.experiments && {
      experiments: new Map(Object.entries(json.experiments).map(([name, stated]) => [name, experiment(stated)])),
    }),
    ...(json.switches && { switches: switches(json.switches) }),
    ...(json.regimes && {
      regimes: {
        switches: switches(json.regimes.switches),
        events: json.regimes.events.map((event) => ({
          ...event,
          trigger: parse(event.trigger),
          set: table(event.set),
        })),
      },
    }),
  };
}
