import { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { computeInline } from "../../algebra/ideal/computation.ts";
import { degreeIn, type Limits, type Search } from "../../algebra/ideal/ideal.ts";
import { solveUniquely } from "../../algebra/ideal/solve.ts";
import { coefficientsIn } from "../../algebra/polynomial/coefficients.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import type { Task } from "../../executor.ts";
import { fromFormulas, parseRationalFunction } from "../../model/rational.ts";
import { dependsOn, type Functions, lieDerivative, mapValues, variable } from "../../model/rational-model.ts";
import type { ComponentParametrization, Formulas, ParametrizationKind, PrimitiveElement } from "../../result.ts";
import { chartsAmong } from "./charts.ts";
import { ParameterField } from "./extension.ts";
import { dot, FRACTIONS, toFormulas } from "./functions.ts";
import { hypercircleParameters } from "./hypercircle.ts";
import { gramMatrix, projectQuadric } from "./quadric.ts";
import { preferPositive, type Rewriting, rewriteInChart, type Source } from "./rewrite.ts";
import type { Coordinates } from "./witness-ideal.ts";

/** The number of charts whose models are compared, and the number tried for one that stays polynomial. */
const CHARTS_COMPARED = 6;
const CHARTS_TRIED = 24;

export interface ComponentInput {
  readonly rates: Formulas;
  readonly outputs: Formulas;
  readonly inputs: readonly string[];
  readonly projection: Formulas;
  readonly lieDerivatives: readonly string[];
  readonly generators: Formulas;
  readonly element: PrimitiveElement;
  readonly coordinates: readonly (readonly [string, readonly string[]])[];
  readonly equations: readonly string[];
  readonly taken: readonly string[];
  readonly limits: Limits | null;
  readonly seed: number;
}

export interface Parametrized {
  readonly parametrization: ComponentParametrization;
  readonly rates: Formulas;
  readonly outputs: Formulas;
  readonly states: Formulas;
  readonly cost: number;
}

export type ComponentOutput = Parametrized | { readonly note: string };

interface Component {
  readonly equations: readonly RationalFunction[];
  readonly coordinates: Coordinates;
  /** The point of the component above x: each coordinate in the old states and parameters. */
  readonly point: Functions;
}

function coordinatesOf(names: readonly string[], { point }: Component): RationalFunction[] {
  return names.map((name) => point.get(name) as RationalFunction);
}

/** The coordinates, and functions on the component that tend to be shorter: traces and derivatives. */
function plainFunctions(component: Component, { system, field }: Source): RationalFunction[] {
  const rows = [...component.coordinates.values()].map((names) => coordinatesOf(names, component));
  const weights = [Polynomial.one(QQ), ...field.replaced.map((name) => Polynomial.variable(QQ, name))];
  const traces = weights.map((weight) => field.traces(weight)).flatMap((trace) => rows.map((row) => dot(trace, row)));
  const derivatives = unchangedStates(component).flatMap(
    (name) => coefficientsIn(lieDerivative(variable(name), system.states), system.inputs).coefficients,
  );
  return [...derivatives, ...traces, ...rows.flat()];
}

function unchangedStates(component: Component): string[] {
  const isUnchanged = (names: readonly string[]) => coordinatesOf(names.slice(1), component).every((z) => z.isZero());
  return [...component.coordinates].filter(([, names]) => isUnchanged(names)).map(([state]) => state);
}

/** Applies to a quadric in a linear space. */
function quadricFunctions(component: Component, { field }: Source): RationalFunction[] {
  const all = [...component.point.keys()];
  const curved = component.equations.map((f) => f.numerator).filter((equation) => degreeIn(equation, all) > 1);
  if (curved.length !== 1 || degreeIn(curved[0], all) !== 2) return [];
  const names = all.filter((name) => curved[0].degreeIn(name) > 0);
  const position = [...coordinatesOf(names, component), FRACTIONS.one];
  return projectQuadric(gramMatrix(curved[0], names), position, (f) => field.ascend(f));
}

/** Applies to each state whose coordinates depend on no other state that changes. */
function hypercircleFunctions(component: Component, { field }: Source): RationalFunction[] {
  const unchanged = unchangedStates(component);
  const changing = [...component.coordinates.keys()].filter((state) => !unchanged.includes(state));
  return [...component.coordinates].flatMap(([state, names]) => {
    const curve = coordinatesOf(names, component);
    const others = changing.filter((other) => other !== state);
    return curve.some((z) => dependsOn(z, others)) ? [] : hypercircleParameters(curve, state, field);
  });
}

function simplestRewriting(pool: readonly RationalFunction[], source: Source, search: Search): Rewriting | null {
  let best: Rewriting | null = null;
  let tried = 0;
  for (const chart of chartsAmong(pool, [...source.system.states.keys()], source.field, search)) {
    const rewriting = computeInline(rewriteInChart(chart, source, search));
    if (rewriting && (!best || rewriting.cost < best.cost)) best = rewriting;
    if (++tried >= (best?.keepsForm ? CHARTS_COMPARED : CHARTS_TRIED)) break;
  }
  return best && preferPositive(best);
}

/** The coordinates in the new states. They only serve the report, and can be far longer than the model. */
function coordinatesIn(change: Functions, { point }: Component, field: ParameterField): Functions | null {
  return field.descendAll(mapValues(point, (z) => z.substitute(change)));
}

function describe(kind: ParametrizationKind, rewriting: Rewriting, coordinates: Functions | null): Parametrized {
  const { system, change, states, cost } = rewriting;
  const order = [...system.states.keys(), ...system.inputs];
  return {
    parametrization: {
      kind,
      ...(coordinates && { coordinates: toFormulas(coordinates, order) }),
      change: toFormulas(change, order),
    },
    rates: toFormulas(system.states, order),
    outputs: toFormulas(system.outputs, order),
    states: toFormulas(states, [...change.keys()]),
    cost,
  };
}

function parametrize(input: ComponentInput): ComponentOutput {
  const search = { random: new Random(input.seed), limits: input.limits };
  const field = new ParameterField(fromFormulas(input.generators), input.element, search.random);
  const system = { states: fromFormulas(input.rates), outputs: fromFormulas(input.outputs), inputs: input.inputs };
  const source = { system, field, projection: fromFormulas(input.projection), taken: input.taken };
  const coordinates = new Map(input.coordinates);
  const names = [...coordinates.values()].flat();
  const equations = input.equations.map(parseRationalFunction);

  const above = [...coordinates].map(([state, row]) => dot(row.map(variable), field.basis).sub(variable(state)));
  const solution = computeInline(solveUniquely([...equations.map((f) => field.ascend(f)), ...above], names, search));
  if (!solution) return { note: "it does not correspond one to one with the states" };
  const component = { equations, coordinates, point: new Map(names.map((name, index) => [name, solution[index]])) };

  const isLinear = equations.every((f) => degreeIn(f.numerator, names) === 1);
  const methods = [
    [isLinear ? "linear" : "graph", plainFunctions],
    ["quadric", quadricFunctions],
    ["hypercircle", hypercircleFunctions],
  ] as const;
  const pool = input.lieDerivatives.map(parseRationalFunction);
  for (const [kind, functionsOf] of methods) {
    const added = functionsOf(component, source);
    if (added.length === 0) continue;
    pool.push(...added);
    const rewriting = simplestRewriting(pool, source, search);
    if (rewriting)
      return describe(kind, rewriting, input.limits ? null : coordinatesIn(rewriting.change, component, field));
  }
  return { note: "it was not recognized as a graph, a quadric with a point or a hypercircle with a point" };
}

export const componentTask: Task<ComponentInput, ComponentOutput> = {
  kind: "witness-component",
  run(input) {
    try {
      return parametrize(input);
    } catch (error) {
      if (error instanceof WorkLimitExceeded) return { note: error.message };
      throw error;
    }
  },
};
