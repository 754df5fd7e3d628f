// Decides what each name of a typed model is.
import { InputError } from "../../errors.ts";
import { ONE, symbol, symbolsOf } from "../../model/expression.ts";
import { claimName, namesOf, parametersOf } from "../../model/model.ts";
import { invalidAt, unsupportedAt } from "../../model/parse.ts";
import type { Token } from "../../model/tokens.ts";
import type { Model, ReadModel } from "../../model/types.ts";
import type { ReadOptions } from "../read-options.ts";
import { chosenOutputs } from "./chosen-outputs.ts";
import { inDependencyOrder, type ResolvedEquation, resolve } from "./resolve.ts";
import type { Equation, Source } from "./statements.ts";

const ROLES = { rate: "state", let: "definition", plain: "name", output: "output", initial: "", nominal: "" };

export function assemble(source: Source, options: ReadOptions): ReadModel {
  refuseRepeats(source.equations);
  const { equations, uses, signals } = resolve(source.equations, source);
  const table = (chosen: readonly ResolvedEquation[]) => new Map(chosen.map(({ name, value }) => [name.text, value]));
  const ofKind = (...kinds: Equation["kind"][]) => equations.filter(({ kind }) => kinds.includes(kind));
  const states = table(ofKind("rate"));
  const definitions = table(ofKind("let"));
  const first = equations[0]?.name ?? { line: 1, column: 1 };
  if (states.size === 0) throw unsupportedAt(first, "the model has no differential equation; write one as x' = ...");

  const declared = new Set([...source.inputs, ...source.known].map(({ text }) => text));
  const isValue = ({ kind, name }: Equation) => kind === "plain" && (uses.has(name.text) || declared.has(name.text));
  const values = equations.filter(isValue);
  const observed = ofKind("plain", "output").filter((equation) => !isValue(equation));
  for (const equation of values) refuseHelper(equation, uses);
  for (const { name } of ofKind("initial")) {
    if (!states.has(name.text))
      throw invalidAt(name, `${name.text} is not a state; add ${name.text}' = ..., or drop (0)`);
  }
  refuseDefinedTime(equations);
  const nominal = [...values, ...ofKind("initial", "nominal")];
  inDependencyOrder(nominal);

  const isDefined = (name: string) => states.has(name) || definitions.has(name);
  for (const token of source.inputs) {
    if (isDefined(token.text) || token.text === "t") {
      const role = token.text === "t" ? "time" : "defined by an equation";
      throw invalidAt(token, `${token.text} is ${role}, so it is no input`);
    }
  }
  const inputs = [...new Set([...source.inputs.map(({ text }) => text), ...signals])].filter(
    (name) => !isDefined(name) && name !== "t",
  );

  const assumptions = [...(source.assumptions ?? [])];
  let outputs = table(observed);
  const symbols = new Set([...states.keys(), ...inputs, ...uses.keys()].filter((name) => !definitions.has(name)));
  if (options.outputs !== undefined) {
    const chosenStates = [...states.keys()].filter((name) => name !== "t");
    outputs = chosenOutputs(options.outputs, { states: chosenStates, symbols, definitions, outputs });
    assumptions.push(
      options.outputs.trim() === "all" ? "every state is observed" : `observed: ${options.outputs.trim()}`,
    );
  } else for (const note of constantOutputs(observed)) assumptions.push(note);
  if (outputs.size === 0) {
    const [{ name }] = ofKind("rate");
    throw invalidAt(name, `the model has no output; add one, such as y = ${name.text}, or pass --outputs`);
  }

  const model = withTime({ states, outputs, inputs, known: [] });
  if (ofKind("initial", "nominal").some(({ name }) => states.has(name.text))) {
    assumptions.push("the initial values in the file serve simulation and export alone");
  }
  const known = knownParameters(model, source, options.known ?? [], symbols);
  if (source.unknown && known.length > 0)
    assumptions.push(`known, as the file does not list them: ${known.join(", ")}`);
  const placed = new Set([
    ...namesOf(model),
    ...declared,
    ...(options.known ?? []),
    ...symbolsOf(table(nominal).values()),
    "t",
  ]);
  const written = new Set([...symbols, ...(source.cancelled ?? []).map(({ text }) => text)]);
  const cancelled = [...written].filter((name) => !placed.has(name));
  const extras = { ...(nominal.length > 0 && { nominal: table(nominal) }), ...(cancelled.length > 0 && { cancelled }) };
  return { model: { ...model, known, ...extras }, assumptions };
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
function withTime(model: Model): Model {
  const time = symbol("t");
  if (!model.states.has("t") && !parametersOf(model).includes("t")) return model;
  const states = new Map([...model.states, ["t", ONE]]);
  if ([...model.outputs.values()].includes(time)) return { ...model, states };
  return { ...model, states, outputs: new Map([...model.outputs, [claimName("time", namesOf(model)), time]]) };
}

function knownParameters(model: Model, source: Source, option: readonly string[], typed: Set<string>): string[] {
  const parameters = new Set(parametersOf(model));
  const objection = (name: string) => {
    if (model.states.has(name)) return `${name} is a state, not a parameter; to observe it, add an output`;
    if (model.inputs.includes(name)) return `${name} is an input, which is known anyway; take it off the list`;
    return typed.has(name) ? null : `the model has no parameter ${name}; check the spelling`;
  };
  for (const token of source.known) {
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
  const known = new Set([...source.known.map(({ text }) => text), ...asked, ...unlisted]);
  return [...known].filter((name) => parameters.has(name));
}
