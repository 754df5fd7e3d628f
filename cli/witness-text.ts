import { equations } from "../engine/model/lines.ts";
import type { ParametrizationKind, Result, WitnessComponent, WitnessReport } from "../engine/result.ts";
import { describeNewModel, describeNotices, describeResult } from "./result-text.ts";
import { bullets, count, paragraphs, section, wrap } from "./text.ts";

const KINDS: Record<ParametrizationKind, string> = {
  linear: "a linear space",
  graph: "a graph",
  quadric: "a quadric with a point",
  hypercircle: "a hypercircle",
};

type Step = readonly [heading: string, lines: readonly string[]];

const indented = (lines: readonly string[]) => lines.map((line) => `  ${line}`);

function fieldSteps({ specialization }: Result, { generators, primitiveElement }: WitnessReport): Step[] {
  const fixed = equations(specialization?.fixed ?? {});
  const names = Object.keys(generators);
  const definitions = equations(Object.fromEntries(Object.entries(generators).filter(([name, f]) => name !== f)));
  const steps: Step[] = [
    ["Suitable evaluation", fixed.length > 0 ? fixed : ["none is needed"]],
    ["Identifiable field", [names.length > 0 ? `F = Q(${names.join(", ")})` : "F = Q", ...definitions]],
  ];
  if (!primitiveElement) return steps;
  const { name, value, degree, minimalPolynomial, parameters } = primitiveElement;
  const element =
    degree === 1
      ? ["none is needed: the parameters lie in F"]
      : [`${name} = ${value}, of degree ${degree} over F`, `minimal polynomial: ${minimalPolynomial}`];
  return [...steps, ["Primitive element", [...element, ...equations(parameters)]]];
}

function idealSteps(witness: WitnessReport): Step[] {
  const { observableStates = {}, lieDerivatives = [], substitution = {}, denominators = [] } = witness;
  const conditions = [...(witness.equations ?? []).map((f) => `${f} = 0`), ...denominators.map((f) => `${f} != 0`)];
  return [
    ["Observable states, in place of the model's own", equations(observableStates)],
    ["Parametrization by the outputs and their derivatives, with any inputs split off", lieDerivatives],
    ["Substitution", equations(substitution)],
    ["Witness variety: where the parametrization takes values in F", conditions],
  ];
}

function componentLines({ dimension, equations: generators, note }: WitnessComponent, index: number): string[] {
  const body = generators.length > 0 ? generators.map((f) => `${f} = 0`) : ["the whole space"];
  return [`W${index + 1}, of dimension ${dimension}${note ? ` (not parametrized: ${note})` : ""}`, ...indented(body)];
}

function componentSteps({ components, chosen }: WitnessReport): Step[] {
  const parametrizations = components.flatMap(({ parametrization }, index): Step[] => {
    if (!parametrization) return [];
    const { kind, coordinates = {}, change } = parametrization;
    const lines = [...equations(coordinates), "change of variables:", ...indented(equations(change))];
    return [[`Parametrization of W${index + 1}, ${KINDS[kind]}${index === chosen ? " (chosen)" : ""}`, lines]];
  });
  return [[count(components.length, "irreducible component"), components.flatMap(componentLines)], ...parametrizations];
}

/** The steps that were reached, numbered in the paper's order, and then what came of them. */
export function describeWitness(result: Result): string {
  const { witness, reparametrization, status, reason } = result;
  if (!witness) return describeResult(result);
  const steps = [...fieldSteps(result, witness), ...idealSteps(witness), ...componentSteps(witness)];
  return paragraphs([
    describeNotices(result),
    ...steps.filter(([, lines]) => lines.length > 0).map(([title, lines], i) => section(`${i + 1}. ${title}`, lines)),
    reason === null ? "" : wrap(status === "done" ? `No new model: ${reason}` : `${status}: ${reason}`).join("\n"),
    reparametrization ? describeNewModel(result, reparametrization) : "",
    section("Assumptions", bullets(result.assumptions)),
  ]);
}
