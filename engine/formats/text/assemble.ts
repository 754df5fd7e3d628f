// Decides what each name of a typed model is.
import { InputError } from "../../errors.ts";
import { statedParameters } from "../../model/experiment.ts";
import { ONE, symbol, symbolsOf } from "../../model/expression.ts";
import { claimName, namesOf, parametersOf } from "../../model/model.ts";
import { invalidAt, unsupportedAt } from "../../model/parse.ts";
import type { Token } from "../../model/tokens.ts";
import type { Expression, Model, ReadModel } from "../../model/types.ts";
import { listed } from "../notices.ts";
import type { ReadOptions } from "../read-options.ts";
import { chosenOutputs } from "./chosen-outputs.ts";
import { type BlockContext, chainedSettings, experimentsOf, withBareStarts } from "./experiments.ts";
import { inDependencyOrder, type Resolved, type ResolvedEquation, resolve } from "./resolve.ts";
import { type Equation, emptyBlock, equationsOfBlocks, equationsOfSwitches, type Source, texts } from "./source.ts";
import { withSwitches } from "./switches.ts";

const ROLES = { rate: "state", let: "definition", plain: "name", output: "output", initial: "", nominal: "" };

/** The equations above the experiments, by what they turn out to be. */
interface Sorted extends Resolved {
  readonly rates: readonly ResolvedEquation[];
  readonly definitions: ReadonlyMap<string, Expression>;
  readonly outputs: readonly ResolvedEquation[];
  /** Of parameters, inputs and initial values. */
  readonly nominal: readonly ResolvedEquation[];
  meaningOf(equation: Equation): Expression;
}

const table = (chosen: readonly ResolvedEquation[]) => new Map(chosen.map(({ name, value }) => [name.text, value]));

export function assemble(source: Source, options: ReadOptions): ReadModel {
  const sorted = sortEquations(source);
  const { definitions, uses } = sorted;
  const states = table(sorted.rates);
  const signals = signalsOf(source, sorted);
  const written = [...states.keys(), ...signals.inputs, ...(signals.unknownInputs ?? []), ...uses.keys()];
  const symbols = new Set(written.filter((name) => !definitions.has(name)));
  const { outputs, notes } = outputsOf(sorted, symbols, options.outputs);
  const inBlocks = symbolsOf(equationsOfBlocks(source).map(sorted.meaningOf));
  const switched = withSwitches({ states, outputs, known: [], ...signals }, source, sorted.meaningOf);
  if (switched.switches)
    notes.push(`switches on time count as generic inputs: ${[...switched.switches.keys()].join(", ")}`);
  const equations = withTime(switched, inBlocks.includes("t"));

  const stated = withExperiments(equations, source, sorted, symbols, options);
  const known = knownParameters(stated.model, source, options.known ?? [], symbols);
  const declared = new Set([...texts(source.known), ...texts(source.unknown), ...(options.known ?? [])]);
  const unlisted = source.unknown ? known.filter((name) => !declared.has(name)) : [];
  if (unlisted.length > 0) notes.push(`known, as the file does not list them: ${unlisted.join(", ")}`);
  const nominal = table(sorted.nominal);
  const placed = new Set([
    ...namesOf(stated.model),
    ...texts(source.inputs),
    ...texts(source.known),
    ...(options.known ?? []),
    ...symbolsOf(nominal.values()),
    ...inBlocks,
    "t",
  ]);
  const cancelled = [...new Set([...symbols, ...texts(source.cancelled)])].filter((name) => !placed.has(name));
  return {
    ...stated,
    model: { ...stated.model, known, ...(nominal.size > 0 && { nominal }), ...(cancelled.length > 0 && { cancelled }) },
    assumptions: [...(source.assumptions ?? []), ...notes, ...stated.assumptions],
    notices: [
      ...(source.notices ?? []),
      ...(source.guessesOutputs && options.outputs === undefined ? [guessedOutputs(outputs)] : []),
      ...(source.declaresSignals ? [] : suspectedInputs({ ...stated.model, known }, source)),
      ...(stated.notices ?? []),
    ],
  };
}

function guessedOutputs(outputs: Model["outputs"]): string {
  const names = listed([...outputs.keys()]);
  return `The file does not say what is measured, so this takes what no equation uses: ${names}. To choose, pass --outputs.`;
}

/** Most papers call an input u, and some tools take any such name for one. */
function suspectedInputs(model: Model, { julia }: Source): string[] {
  const parameters = model.experiments ? statedParameters(model) : parametersOf(model);
  const names = parameters.filter((name) => /^(u|input)_?\d*$/.test(name) && !model.known.includes(name));
  if (names.length === 0) return [];
  const mend = julia ? `write ${names[0]}(t)` : `add the line "inputs: ${listed(names)}"`;
  return [`This takes ${listed(names)} for an unknown constant. For a known signal, ${mend}.`];
}

function sortEquations(source: Source): Sorted {
  refuseRepeats(source.equations);
  const states = new Set(source.equations.filter(({ kind }) => kind === "rate").map(({ name }) => name.text));
  const typed = [...source.equations, ...equationsOfBlocks(source), ...equationsOfSwitches(source)];
  const resolved = resolve(
    typed.map((equation) => (equation.kind === "initial" ? withBareStarts(equation, states) : equation)),
    source,
  );
  const equations = resolved.equations.slice(0, source.equations.length);
  const ofKind = (...kinds: Equation["kind"][]) => equations.filter(({ kind }) => kinds.includes(kind));
  if (states.size === 0) {
    const cause = "the model has no differential equation; write one as x' = ...";
    throw unsupportedAt(equations[0]?.name ?? { line: 1, column: 1 }, cause);
  }

  const declared = new Set([source.inputs, source.unknownInputs, source.known].flatMap(texts));
  const isValue = ({ kind, name }: Equation) =>
    kind === "plain" && (resolved.uses.has(name.text) || declared.has(name.text));
  const values = equations.filter(isValue);
  for (const equation of values) refuseHelper(equation, resolved.uses);
  const stray = ofKind("initial").find(({ name }) => !states.has(name.text))?.name;
  if (stray) throw invalidAt(stray, `${stray.text} is not a state; add ${stray.text}' = ..., or drop (0)`);
  refuseDefinedTime(equations);
  const nominal = [...values, ...ofKind("initial", "nominal")];
  inDependencyOrder(nominal);
  const meanings = new Map<Equation, Expression>(typed.map((typed, index) => [typed, resolved.equations[index].value]));
  return {
    ...resolved,
    rates: ofKind("rate"),
    definitions: table(ofKind("let")),
    outputs: ofKind("plain", "output").filter((equation) => !isValue(equation)),
    nominal,
    meaningOf: (equation) => meanings.get(equation) ?? (equation as ResolvedEquation).value,
  };
}

function signalsOf(source: Source, { rates, definitions, signals }: Sorted): Pick<Model, "inputs" | "unknownInputs"> {
  const defined = new Set([...table(rates).keys(), ...definitions.keys(), "t"]);
  const unknown = new Set(texts(source.unknownInputs));
  for (const token of [...(source.inputs ?? []), ...(source.unknownInputs ?? [])]) {
    const { text } = token;
    if (defined.has(text)) {
      throw invalidAt(token, `${text} is ${text === "t" ? "time" : "defined by an equation"}, so it is no input`);
    }
  }
  const both = source.inputs?.find(({ text }) => unknown.has(text));
  if (both) throw invalidAt(both, `${both.text} is listed as a known and as an unknown input; keep one`);
  const inputs = [...new Set([...texts(source.inputs), ...signals])];
  return {
    inputs: inputs.filter((name) => !defined.has(name) && !unknown.has(name)),
    ...(unknown.size > 0 && { unknownInputs: [...unknown] }),
  };
}

function outputsOf({ rates, definitions, outputs }: Sorted, symbols: ReadonlySet<string>, option?: string) {
  if (option !== undefined) {
    const states = [...table(rates).keys()].filter((name) => name !== "t");
    return {
      outputs: chosenOutputs(option, { states, symbols, definitions, outputs: table(outputs) }),
      notes: [option.trim() === "all" ? "every state is observed" : `observed: ${option.trim()}`],
    };
  }
  if (outputs.length > 0) return { outputs: table(outputs), notes: constantOutputs(outputs) };
  const [{ name }] = rates;
  throw invalidAt(name, `the model has no output; add one, such as y = ${name.text}, or pass --outputs`);
}

/** The file's blocks; or one experiment for a script's known initial values, or for those that `stated` asks for. */
function withExperiments(
  model: Model,
  { blocks = [], knownStarts = [] }: Source,
  { nominal, outputs, definitions, meaningOf }: Sorted,
  symbols: ReadonlySet<string>,
  options: ReadOptions,
): ReadModel {
  const starts = nominal.filter(({ name }) => model.states.has(name.text));
  const [first] = [...knownStarts, ...starts.map(({ name }) => name)];
  const isStated = blocks.length > 0 || knownStarts.length > 0 || (options.stated && starts.length > 0);
  if (isStated && options.generic) return { model, assumptions: ["the file's experiments are not used"] };
  if (isStated && model.regimes) {
    const cause = "experiments cannot be combined with a switch on a state or with when; pass --generic";
    throw unsupportedAt(blocks[0]?.name ?? first, cause);
  }
  if (!isStated) {
    if (starts.length === 0) return { model, assumptions: [] };
    const assumptions = ["the initial values in the file serve simulation and export alone"];
    return { model, assumptions, ...(!model.regimes && { unused: "initial values" }) };
  }
  const ownOutputs = new Set(table(outputs).keys());
  const context: BlockContext = {
    model,
    ownOutputs,
    symbols,
    taken: new Set([...namesOf(model), ...symbols, ...definitions.keys(), ...ownOutputs, ...table(nominal).keys()]),
    defaults: blocks.length > 0 ? starts.filter(({ kind }) => kind === "initial") : options.stated ? starts : [],
    meaningOf,
  };
  const stray = knownStarts.find(({ text }) => !model.states.has(text));
  if (stray) throw invalidAt(stray, `${stray.text} is not a state, so it has no initial value to know`);
  const experiments = experimentsOf(blocks.length > 0 ? blocks : [emptyBlock({ ...first, text: "stated" })], context);
  const given = new Set(context.defaults.map(({ name }) => name.text));
  const generic = texts(knownStarts).filter((name) => !given.has(name));
  const known = [...experiments.values()].flatMap(({ initial }) =>
    symbolsOf(generic.flatMap((name) => initial.get(name) ?? [])),
  );
  return {
    model: { ...model, experiments, known },
    assumptions: known.length > 0 ? [`the initial values of ${generic.join(", ")} are known, and generic`] : [],
    notices: chainedSettings(blocks, context),
  };
}

function refuseRepeats(equations: readonly Equation[]): void {
  const seen = new Map<string, Equation>();
  for (const equation of equations) {
    const { kind, name } = equation;
    // A state has a rate and a value, and a JSON model keeps its outputs in a table of their own.
    const key = `${kind === "initial" || kind === "nominal" ? "value" : kind === "output" ? kind : ""} ${name.text}`;
    const earlier = seen.get(key);
    seen.set(key, equation);
    if (!earlier) continue;
    const kinds = [earlier.kind, kind];
    if (kinds.includes("rate") && kinds.includes("plain")) {
      throw invalidAt(
        (kind === "plain" ? equation : earlier).name,
        `${name.text} is a state; write ${name.text}(0) = ... for its initial value, or give the output another name`,
      );
    }
    const what = ROLES[earlier.kind] ? `the ${ROLES[earlier.kind]} ${name.text}` : `the value of ${name.text}`;
    throw invalidAt(name, `${what} is defined twice, first on line ${earlier.name.line}; remove or rename one`);
  }
}

function refuseHelper({ name, value, ofTime }: ResolvedEquation, uses: ReadonlyMap<string, Token>): void {
  if (value.kind === "number" && !ofTime) return;
  const use = uses.get(name.text);
  if (!use) throw invalidAt(name, `${name.text} is declared as an input or as known; give the output another name`);
  throw invalidAt(
    name,
    `${name.text} is an output, but line ${use.line} uses it as a helper; write "let ${name.text} = ...", or rename the output`,
  );
}

function refuseDefinedTime(equations: readonly ResolvedEquation[]): void {
  const clash = equations.find(
    ({ kind, name, value }) =>
      name.text === "t" && (kind === "rate" ? value !== ONE : kind === "let" || kind === "plain"),
  );
  if (clash) throw invalidAt(clash.name, "t is time; give this another name");
}

/** A misspelt nominal value would otherwise turn into an output without a word. */
function constantOutputs(outputs: readonly ResolvedEquation[]): string[] {
  return outputs
    .filter(({ kind, value }) => kind === "plain" && value.kind === "number")
    .map(({ name }) => `no equation uses ${name.text}, so line ${name.line} defines a constant output`);
}

/** Time is a state that is observed. */
function withTime(model: Model, isNeeded: boolean): Model {
  const time = symbol("t");
  if (!isNeeded && !model.states.has("t") && !parametersOf(model).includes("t")) return model;
  const states = new Map([...model.states, ["t", ONE]]);
  if ([...model.outputs.values()].includes(time)) return { ...model, states };
  return { ...model, states, outputs: new Map([...model.outputs, [claimName("time", namesOf(model)), time]]) };
}

function knownParameters(model: Model, source: Source, option: readonly string[], typed: Set<string>): string[] {
  const parameters = new Set([...parametersOf(model), ...statedParameters(model)]);
  const objection = (name: string) => {
    if (model.states.has(name)) return `${name} is a state, not a parameter; to observe it, add an output`;
    if (model.inputs.includes(name)) return `${name} is an input, which is known anyway; take it off the list`;
    if (model.unknownInputs?.includes(name)) return `${name} is an unknown input; list it under "inputs:" instead`;
    return typed.has(name) || parameters.has(name) ? null : `the model has no parameter ${name}; check the spelling`;
  };
  for (const token of source.known ?? []) {
    const cause = objection(token.text);
    if (cause) throw invalidAt(token, cause);
  }
  const asked = option.map((name) => name.trim().normalize("NFC")).filter(Boolean);
  for (const name of asked) {
    const cause = objection(name);
    if (cause) throw new InputError("invalid", cause).from("--known");
  }
  const unknown = new Set(source.unknown?.map(({ text }) => text) ?? parameters);
  const unlisted = [...parameters].filter((name) => !unknown.has(name));
  const known = new Set([...model.known, ...texts(source.known), ...asked, ...unlisted]);
  return [...known].filter((name) => parameters.has(name));
}
