// Stored formulas as the lines of a model file.
import type { ExperimentJson, ModelJson, Switch } from "./types.ts";

export const FIRES_AT_START = "also at the start";

export function equations(formulas: Readonly<Record<string, string>>): string[] {
  return Object.entries(formulas).map(([name, formula]) => `${name} = ${formula}`);
}

/** An experiment's name as a model file can spell it. */
export function experimentLabel(name: string): string {
  return name.replace(/[^\p{L}\p{Nd}\p{M}_]/gu, "_") || "_";
}

const headed = (heading: string, items: readonly string[]) => `${heading}: ${items.join(", ")}`.trimEnd();
const unlessEmpty = (heading: string, items: readonly string[] = []) =>
  items.length > 0 ? [headed(heading, items)] : [];

/** A model in the form that reads back as a model file. `values` are more lines, for above the experiments. */
export function modelLines(model: ModelJson, values: readonly string[] = []): string[] {
  return [
    ...unlessEmpty("inputs", model.inputs),
    ...unlessEmpty("unknown inputs", model.unknownInputs),
    ...unlessEmpty("known", model.known),
    ...equations(model.definitions ?? {}).map((line) => `let ${line}`),
    ...Object.entries(model.states).map(([name, rate]) => `${name}' = ${rate}`),
    ...equations(model.outputs),
    ...switchLines(model),
    ...values,
    ...experimentLines(model),
  ];
}

export function switchLines({ regimes, switches = regimes?.switches ?? {} }: ModelJson): string[] {
  const describe = (meaning: Switch<string>) =>
    meaning.kind === "test"
      ? meaning.all.map(({ left, relation, right }) => `${left} ${relation} ${right}`).join(" and ")
      : `${meaning.kind}(${meaning.operand})`;
  return [
    ...Object.entries(switches).map(([name, meaning]) => `switch ${name}: ${describe(meaning)}`),
    ...(regimes?.events ?? []).flatMap(({ trigger, set, firesAtStart }) =>
      unlessEmpty(`when ${trigger}${firesAtStart ? `, ${FIRES_AT_START}` : ""}`, equations(set)),
    ),
  ];
}

/** Each block after an empty line. */
export function experimentLines({ experiments = {}, outputs }: ModelJson): string[] {
  return Object.entries(experiments).flatMap(([name, experiment]) => [
    "",
    `experiment ${experimentLabel(name)}:`,
    ...blockLines(experiment, Object.keys(outputs)).map((line) => `  ${line}`),
  ]);
}

function blockLines(experiment: ExperimentJson, outputs: readonly string[]): string[] {
  const { initial, set = {}, observe = outputs, rest, events = [], start, steady = [] } = experiment;
  const [observed, atEnd] = [new Set(observe), new Set(steady)];
  const isDefault = outputs.every((name) => observed.has(name) !== atEnd.has(name));
  return [
    ...(start === undefined ? [] : [`start: ${start}`]),
    ...(rest ? [headed("rest", equations(rest))] : []),
    ...equations(set),
    ...Object.entries(initial).map(([name, value]) => `${name}(0) = ${value}`),
    ...events.flatMap((event) => unlessEmpty(`at ${event.at}`, equations(event.set))),
    ...(isDefault ? [] : [headed("observe", observe)]),
    ...unlessEmpty("steady", steady),
  ];
}
