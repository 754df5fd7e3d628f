import { statedParameters } from "../../model/experiment.ts";
import { symbolsOf } from "../../model/expression.ts";
import { modelToJson } from "../../model/json.ts";
import { parametersOf } from "../../model/model.ts";
import { Binding, type Notation, PLAIN } from "../../model/print.ts";
import { operandsOf, switchesOf } from "../../model/regimes.ts";
import { nominalValues } from "../../model/simulation/simulate.ts";
import type { Expression, Model, StepFunction, Switch } from "../../model/types.ts";
import { asciiName, comments, hasClock, renameFor, withoutClock } from "./names.ts";
import { SMOOTH_RUNTIME, STEPWISE_RUNTIME } from "./python-runtime.ts";

const RESERVED =
  `False None True and as assert async await break class continue def del elif else except finally for from
  global if import in is lambda nonlocal not or pass raise return try while with yield
  np state parameters inputs`.split(/\s+/);

const PYTHON: Notation = {
  ...PLAIN,
  power: (base, { text, binding }) => `${base}**${binding === Binding.atom ? text : `(${text})`}`,
  squareRoot: (argument) => `np.sqrt(${argument})`,
  call: (name, argument) => `np.${name}(${argument})`,
};

const STEP_FUNCTIONS: Record<StepFunction, (operand: string) => string> = {
  floor: (operand) => `np.floor(${operand})`,
  ceiling: (operand) => `np.ceil(${operand})`,
  trunc: (operand) => `np.trunc(${operand})`,
  factorial: (operand) => `math.gamma(1 + ${operand})`,
};

const quote = (name: string) => JSON.stringify(name);
const indented = (lines: readonly string[]) => lines.map((line) => `    ${line}`);

/** `opening`, the items on lines of their own, and `closing`. */
function collection(opening: string, items: readonly string[], closing: string): string[] {
  return items.length > 0 ? [opening, ...indented(items), closing] : [opening + closing];
}

/** Local variables get names that Python allows. The keys of the dictionaries keep the model's own. */
export function writePython(original: Model, notes: readonly string[]): string[] {
  const clock = hasClock(original);
  const untimed = clock ? withoutClock(original) : original;
  const { model, originals } = renameFor(untimed, asciiName, clock ? RESERVED : [...RESERVED, "t"]);
  const key = (name: string) => quote(originals.get(name) ?? name);
  const list = (title: string, names: Iterable<string>) => `${title} = [${[...names].map(key).join(", ")}]`;
  const switches = switchesOf(model);
  const isStepwise = switches.size > 0 || model.experiments !== undefined || model.regimes !== undefined;
  const signals = new Set([...model.inputs, ...(model.unknownInputs ?? [])].filter((name) => !switches.has(name)));
  const isParameter = (name: string) =>
    name !== "t" && !model.states.has(name) && !signals.has(name) && !switches.has(name);
  const parameters = new Set([
    ...(model.experiments ? statedParameters(model) : parametersOf(model)),
    ...symbolsOf([...switches.values()].flatMap(operandsOf)),
  ]);
  const values = nominalValues(model);
  const dictionary = (title: string, names: Iterable<string>, prefix = "") => {
    const value = (name: string) => (values.has(name) ? prefix + float(values.get(name) as number) : "None");
    return collection(
      `${title} = {`,
      [...names].map((name) => `${key(name)}: ${value(name)},`),
      "}",
    );
  };
  const functionOf = (title: string, table: ReadonlyMap<string, Expression>) => {
    const used = symbolsOf(table.values()).filter((name) => name !== "t" && !model.states.has(name));
    const alone = { states: new Map(), outputs: table, inputs: [], known: [...model.states.keys()] };
    const { definitions = {}, outputs } = modelToJson(alone, PYTHON);
    const body = [
      `[${[...model.states.keys()].join(", ")}] = state`,
      ...used.filter((name) => !signals.has(name)).map((name) => `${name} = parameters[${key(name)}]`),
      ...used.filter((name) => signals.has(name)).map((name) => `${name} = inputs[${key(name)}](t)`),
      ...Object.entries(definitions).map(([name, value]) => `${name} = ${value}`),
      ...collection(
        "return [",
        Object.entries(outputs).map(([name, value]) => `${value},  # ${name}`),
        "]",
      ),
    ];
    return [`def ${title}(t, state, parameters, inputs):`, ...indented(body), "", ""];
  };
  return [
    '"""An ODE model for SciPy. Import `simulate`, or run this file for a table of the outputs."""',
    "",
    ...comments("#", notes),
    ...(isStepwise ? ["import math", ""] : []),
    "import numpy as np",
    isStepwise ? "import scipy.integrate" : "from scipy.integrate import solve_ivp",
    "",
    "# None stands for a value that the model does not give. An input is a function of time.",
    ...dictionary("PARAMETERS", [...parameters].filter(isParameter)),
    ...(model.experiments ? [] : dictionary("INITIAL", model.states.keys())),
    ...dictionary("INPUTS", signals, "lambda t: "),
    ...(model.unknownInputs ? [list("UNKNOWN_INPUTS", model.unknownInputs)] : []),
    list("KNOWN", model.known),
    list("OUTPUTS", model.outputs.keys()),
    ...(isStepwise ? [list("STATES", model.states.keys()), "", ...stepwiseTables(untimed)] : []),
    "",
    "",
    ...functionOf("rates", model.states),
    ...functionOf("outputs", model.outputs),
    isStepwise ? STEPWISE_RUNTIME : SMOOTH_RUNTIME,
  ];
}

/** The experiments, switches and events, in the model's own names. */
function stepwiseTables(model: Model): string[] {
  const notation = { ...PYTHON, name: (name: string) => `v[${quote(name)}]` };
  const json = modelToJson({ ...model, nominal: undefined }, notation);
  const formula = (text: string) => `lambda v: ${text}`;
  const entries = (table: Readonly<Record<string, string>>) =>
    Object.entries(table).map(([name, text]) => `${quote(name)}: ${formula(text)}`);
  const inline = (table: Readonly<Record<string, string>>) => `{${entries(table).join(", ")}}`;
  const withCommas = (items: readonly string[]) => items.map((item) => `${item},`);
  const experiments = Object.entries(json.experiments ?? {}).flatMap(([name, experiment]) => {
    const { start = "0", set = {}, rest, initial, events = [], observe = [], steady = [] } = experiment;
    const fields = [
      `"start": ${formula(start)},`,
      `"set": ${inline(set)},`,
      `"rest": ${rest ? inline(rest) : "None"},`,
      ...collection('"initial": {', withCommas(entries(initial)), "},"),
      ...collection(
        '"events": [',
        events.map((event) => `(${formula(event.at)}, ${inline(event.set)}),`),
        "],",
      ),
      `"observe": [${observe.map(quote).join(", ")}],`,
      `"steady": [${steady.map(quote).join(", ")}],`,
    ];
    return collection(`${quote(name)}: {`, fields, "},");
  });
  const switches = Object.entries(json.regimes?.switches ?? json.switches ?? {}).map(
    ([name, meaning]) => `${quote(name)}: [${factorsOf(meaning).map(formula).join(", ")}],`,
  );
  const events = (json.regimes?.events ?? []).map(
    ({ trigger, set, firesAtStart }) => `(${formula(trigger)}, ${inline(set)}, ${firesAtStart ? "True" : "False"}),`,
  );
  return [
    "# Each formula below is a function of v, which holds the value of every name at that time.",
    ...collection("EXPERIMENTS = {", experiments, "}"),
    "# A switch is the product of its factors.",
    ...collection("SWITCHES = {", switches, "}"),
    "# The trigger, the changes, and whether a trigger that is on at the start fires.",
    ...collection("EVENTS = [", events, "]"),
    ...collection("SHARED = {", withCommas(entries(json.definitions ?? {})), "}"),
  ];
}

/** An equality is two factors, so that a step across it changes one of them. */
function factorsOf(meaning: Switch<string>): string[] {
  if (meaning.kind !== "test") return [STEP_FUNCTIONS[meaning.kind](meaning.operand)];
  return meaning.all.flatMap(({ left, relation, right }) =>
    (relation === "=" ? [">=", "<="] : [relation]).map((sign) => `${left} ${sign} ${right}`),
  );
}

function float(value: number): string {
  return /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
}
