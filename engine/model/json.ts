import { chooseDefinitions } from "./definitions.ts";
import { expressionsOfExperiment } from "./experiment.ts";
import { namesOf, rightSidesOf } from "./model.ts";
import { parseExpression } from "./parse.ts";
import { createPrinter, type Notation, PLAIN } from "./print.ts";
import type { Experiment, ExperimentJson, Expression, Model, ModelJson } from "./types.ts";

/** The model with every expression as text. Another notation gives the same tables in another language. */
export function modelToJson(model: Model, notation: Notation = PLAIN): ModelJson {
  const nominal = model.nominal ?? new Map<string, Expression>();
  const names = chooseDefinitions(
    [
      ...rightSidesOf(model),
      ...nominal.values(),
      ...[...(model.experiments?.values() ?? [])].flatMap(expressionsOfExperiment),
    ],
    [...namesOf(model), ...model.known, ...nominal.keys()],
  );
  const printer = createPrinter(notation, names);
  const nominalPrinter = createPrinter({ ...notation, decimals: "always" }, names);
  const table = (entries: ReadonlyMap<string, Expression>, print = printer.print) =>
    Object.fromEntries([...entries].map(([name, expression]) => [name, print(expression)]));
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
  };
}

/** The inverse of modelToJson. It trusts the shape; a user's file goes through readModel. */
export function modelFromJson(json: ModelJson): Model {
  const definitions = new Map<string, Expression>();
  for (const [name, text] of Object.entries(json.definitions ?? {})) {
    definitions.set(name, parseExpression(text, definitions));
  }
  const table = (entries: Readonly<Record<string, string>>) =>
    new Map(Object.entries(entries).map(([name, text]) => [name, parseExpression(text, definitions)]));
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
    events: events.map((event) => ({ at: parseExpression(event.at, definitions), set: table(event.set) })),
    ...(start !== undefined && { start: parseExpression(start, definitions) }),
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
  };
}
