// The way back: from values of the new names to the old parameter sets that give them.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, type Rational } from "../../algebra/arithmetic/rational.ts";
import { type Polynomial, variablesOf } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { InputError, WorkLimitExceeded } from "../../errors.ts";
import { inOriginalNames, nominalNumbers } from "../../formats/export/nominal.ts";
import { isRational, symbolsOf, topologicalOrder } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import { parametersOf, rightSidesOf } from "../../model/model.ts";
import { toRationalFunction } from "../../model/rational.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Result } from "../../result.ts";
import { type FibrePoint, independentParts, isPositive, realFibre } from "./real-fibre.ts";

const MAX_LISTED = 10_000;

export interface OldValues {
  readonly values: Readonly<Record<string, number>>;
  readonly positive: boolean;
  /** For each free name, the derivatives of the other names by it, where they are not zero. */
  readonly directions: Readonly<Record<string, Readonly<Record<string, number>>>>;
}

export interface Preimage {
  /** Every real solution, positive ones first. With free names, those at one choice of their values. */
  readonly solutions: readonly OldValues[];
  /** How many more solutions are not real. */
  readonly nonReal: number;
  /** Old names that can be chosen, and that then determine the others up to finitely many values. */
  readonly free: readonly string[];
  /** Old parameters that no new parameter depends on. */
  readonly arbitrary: readonly string[];
  /** New parameters that were given no value. */
  readonly missing: readonly string[];
}

/** A formula in the old names, and its value. */
export type Condition = readonly [Expression, Rational];

/** A result's map, and the model that it starts from. */
export interface NameMap {
  readonly model: Model;
  readonly parameters: ReadonlyMap<string, Expression>;
  readonly states: ReadonlyMap<string, Expression>;
  /** The parameters that the analysis found it could fix. */
  readonly fixed: readonly string[];
}

export function nameMapOf({ model, reparametrization, lifted, specialization, status }: Result): NameMap {
  if (!model || !reparametrization) {
    throw new InputError("invalid", `a result with the status ${status} has no new parameters; give one of reparam`);
  }
  return {
    model: modelFromJson(model),
    parameters: inOriginalNames(reparametrization.parameters, lifted),
    states: inOriginalNames(reparametrization.states, lifted),
    fixed: Object.keys(specialization?.fixed ?? {}),
  };
}

export function preimageOf(map: NameMap, conditions: readonly Condition[], random: Random): Preimage {
  const formulas = conditions.map(([formula]) => formula);
  if (!isRational(formulas)) {
    throw new InputError("unsupported", "the way back needs names that are rational functions of the old ones");
  }
  const equations = conditions.map(([formula, value]) =>
    toRationalFunction(formula).sub(RationalFunction.constant(QQ, value)),
  );
  const unknowns = variablesOf(equations);
  const nominal = [...nominalNumbers(map.model)].flatMap(([name, node]) =>
    node.kind === "number" ? [[name, node.value] as const] : [],
  );
  const preferences = { free: map.fixed, values: new Map(nominal) };
  const system = { equations, divisors: divisorsIn(map.model, new Set(unknowns)) };
  const fibres = independentParts(system).map((part) => realFibre(part, preferences, random));

  const realCount = fibres.reduce((count, { points }) => count * points.length, 1);
  if (realCount > MAX_LISTED)
    throw new WorkLimitExceeded(`listing ${realCount} solutions (give fewer values at a time)`);
  const combinations = (realCount === 0 ? [] : fibres).reduce<FibrePoint[][]>(
    (heads, { points }) => heads.flatMap((head) => points.map((point) => [...head, point])),
    realCount === 0 ? [] : [[]],
  );
  const parameters = parametersOf(map.model);
  const order = [...parameters.toSorted(), ...map.model.states.keys()].filter((name) => unknowns.includes(name));
  const determined = new Set([...symbolsOf(map.parameters.values()), ...unknowns]);
  const isEmpty = fibres.some(({ free, points }) => free.length === 0 && points.length === 0);
  return {
    solutions: combinations.map((points) => oldValues(points, order)).sort(compareSolutions),
    nonReal: fibres.reduce((count, { complexCount }) => count * complexCount, 1) - realCount,
    free: isEmpty ? [] : fibres.flatMap(({ free }) => free),
    arbitrary: parameters.filter((name) => !determined.has(name)),
    missing: [...map.parameters].filter(([, formula]) => !formulas.includes(formula)).map(([name]) => name),
  };
}

/** Where one of these vanishes, the old model is not defined, so no solution may lie there. */
function divisorsIn(model: Model, names: ReadonlySet<string>): Polynomial[] {
  return topologicalOrder(rightSidesOf(model)).flatMap((node) => {
    if (node.kind !== "power" || node.exponent > 0) return [];
    const isInNames = symbolsOf([node.base]).every((name) => names.has(name));
    return isInNames && isRational([node.base]) ? [toRationalFunction(node.base).numerator] : [];
  });
}

function oldValues(points: readonly FibrePoint[], order: readonly string[]): OldValues {
  const values = new Map(points.flatMap((point) => [...point.values]));
  const directions = points.flatMap((point) => [...point.directions]);
  return {
    values: Object.fromEntries(order.map((name) => [name, values.get(name) as number])),
    positive: isPositive({ values }),
    directions: Object.fromEntries(
      directions.map(([name, rates]) => [name, Object.fromEntries([...rates].filter(([, rate]) => rate !== 0))]),
    ),
  };
}

function compareSolutions(a: OldValues, b: OldValues): number {
  const name = Object.keys(a.values).find((key) => a.values[key] !== b.values[key]);
  return Number(b.positive) - Number(a.positive) || (name === undefined ? 0 : a.values[name] - b.values[name]);
}
