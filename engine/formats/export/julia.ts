import { InputError } from "../../errors.ts";
import { childrenOf, topologicalOrder } from "../../model/expression.ts";
import { rightSidesOf } from "../../model/model.ts";
import { createPrinter, type Notation, PLAIN } from "../../model/print.ts";
import type { Expression, Model } from "../../model/types.ts";
import { JULIA_KNOWN_PREFIX } from "../text/dialects.ts";
import { asciiName, comments, renameFor } from "./names.ts";
import { nominalNumbers } from "./nominal.ts";

const RESERVED =
  `abstract baremodule begin break catch const continue do else elseif end export false finally for function
  global if import in isa let local macro module mutable outer primitive public quote return struct true try type using
  where while Base Core Main Inf NaN StructuralIdentifiability nothing missing ccall cglobal
  t ode nominal exp log sqrt sin cos`.split(/\s+/);

/** `@ODEmodel` has no definitions, so every shared subexpression is written out at each use. */
const MAX_WRITTEN_NODES = 1_000_000;

function spell(name: string): string {
  const legal = /^_?[A-Za-zα-ωΑ-Ω][\wα-ωΑ-Ω₀-₉]*$/.test(name) ? name : asciiName(name);
  return `${legal}_`.startsWith(JULIA_KNOWN_PREFIX) ? `v_${legal}` : legal;
}

export function writeJulia(original: Model, notes: readonly string[]): string[] {
  refuseHugeTree(rightSidesOf(original));
  const { model, originals } = renameFor(original, spell, RESERVED);
  const signals = new Set([...model.states.keys(), ...model.inputs]);
  const notation: Notation = {
    ...PLAIN,
    decimals: "never",
    name: (name) => (signals.has(name) ? `${name}(t)` : name),
    // Between two integers, / would give a float.
    quotient: (above, below) => PLAIN.quotient(above, below).replace(/^(\d+)\/(\d+)$/, "$1//$2"),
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
