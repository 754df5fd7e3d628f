import { InputError } from "../../errors.ts";
import { childrenOf, MAX_DIGITS, topologicalOrder } from "../../model/expression.ts";
import { modelToJson } from "../../model/json.ts";
import { experimentLines, modelLines } from "../../model/lines.ts";
import { renameInModel, rightSidesOf } from "../../model/model.ts";
import { createPrinter, type Notation, PLAIN, type Printed } from "../../model/print.ts";
import { switchesOf } from "../../model/regimes.ts";
import type { Expression, Model } from "../../model/types.ts";
import { JULIA_KNOWN_PREFIX, JULIA_STATED } from "../text/julia/ode-macro.ts";
import { asciiName, comments, isTime, type Renamed, renameFor } from "./names.ts";
import { nominalNumbers } from "./nominal.ts";

const RESERVED =
  `abstract baremodule begin break catch const continue do else elseif end export false finally for function
  global if import in isa let local macro module mutable outer primitive public quote return struct true try type using
  where while Base Core Main Inf NaN StructuralIdentifiability nothing missing ccall cglobal
  t ode nominal stated exp log sqrt sin cos`.split(/\s+/);

/** `@ODEmodel` has no definitions, so every shared subexpression is written out at each use. */
const MAX_WRITTEN_NODES = 1_000_000;

function spell(name: string): string {
  const legal = /^_?[A-Za-zα-ωΑ-Ω][\wα-ωΑ-Ω₀-₉]*$/.test(name) ? name : asciiName(name);
  return `${legal}_`.startsWith(JULIA_KNOWN_PREFIX) ? `v_${legal}` : legal;
}

/** The length is tested first, since reading a long text's characters would copy it. */
function isInteger(parts: readonly Printed[]): boolean {
  return parts.length === 1 && parts[0].text.length <= MAX_DIGITS && /^\d+$/.test(parts[0].text);
}

function withTimeAsT(model: Model, originals: Renamed["originals"]): Model {
  return renameInModel(model, new Map([...originals].filter(([, original]) => original === "t")));
}

/** What `@ODEmodel` cannot say, as a string in the syntax of a model file. */
function statedLines(model: Model): string[] {
  if (!model.experiments && !model.unknownInputs && !model.switches && !model.regimes) return [];
  const json = modelToJson({ ...model, nominal: undefined });
  return [
    "",
    "# @ODEmodel cannot say the following, so StructuralIdentifiability.jl answers another question: that for",
    "# generic initial values, with every signal known. Hypercircle reads these lines back.",
    `${JULIA_STATED} = """`,
    ...modelLines({ ...json, inputs: [], known: [], states: {}, outputs: {}, experiments: {} }),
    ...experimentLines(json),
    '"""',
  ];
}

export function writeJulia(original: Model, notes: readonly string[]): string[] {
  refuseHugeTree(rightSidesOf(original));
  const { model, originals } = renameFor(original, spell, RESERVED);
  const signals = new Set([
    ...model.states.keys(),
    ...model.inputs,
    ...(model.unknownInputs ?? []),
    ...switchesOf(model).keys(),
  ]);
  const notation: Notation = {
    ...PLAIN,
    decimals: "never",
    name: (name) => (signals.has(name) ? `${name}(t)` : name),
    // Between two integers, / would give a float.
    quotient: (above, below) =>
      isInteger(above) && isInteger(below) ? `${above[0].text}//${below[0].text}` : PLAIN.quotient(above, below),
  };
  const { print } = createPrinter(notation);
  const equations = [
    ...[...model.states].map(([name, rate]) => `${name}'(t) = ${print(rate)}`),
    ...[...model.outputs].map(([name, value]) => `${name}(t) = ${print(value)}`),
    ...model.known.map((name) => `${JULIA_KNOWN_PREFIX}${name}(t) = ${name}`),
  ];
  const printValue = createPrinter({ ...notation, decimals: "always" }).print;
  const values = [...nominalNumbers(model)].map(([name, value]) => `    ${name} = ${printValue(value)},`);
  return [
    ...comments("#", notes, originals),
    "using StructuralIdentifiability",
    "",
    "ode = @ODEmodel(",
    equations.map((equation) => `    ${equation}`).join(",\n"),
    ")",
    ...(values.length > 0
      ? ["", "# Values of parameters, and initial values of states.", "nominal = (", ...values, ")"]
      : []),
    ...statedLines(isTime(original) ? withTimeAsT(model, originals) : model),
  ];
}

function refuseHugeTree(roots: readonly Expression[]): void {
  const sizes = new Map<Expression, number>();
  const sizeOf = (nodes: readonly Expression[]) => nodes.reduce((total, node) => total + (sizes.get(node) ?? 0), 0);
  for (const node of topologicalOrder(roots)) sizes.set(node, 1 + sizeOf(childrenOf(node)));
  if (sizeOf(roots) > MAX_WRITTEN_NODES) {
    throw new InputError("unsupported", "written without definitions, as Julia needs it, the model is too long");
  }
}
