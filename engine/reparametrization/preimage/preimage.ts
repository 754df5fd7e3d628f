// The way back: from values of the new names to the old parameter sets that give them.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, type Rational } from "../../algebra/arithmetic/rational.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { InputError, WorkLimitExceeded } from "../../errors.ts";
import { inOriginalNames, nominalNumbers } from "../../formats/export/nominal.ts";
import { parametersIn } from "../../identifiability/non-rational/lift.ts";
import { isRational, symbolsOf } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import { formulasOf } from "../../model/model.ts";
import { toRationalFunction } from "../../model/rational.ts";
import { divisorsOf } from "../../model/signs.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Result } from "../../result.ts";
import { everyFamily, type Families } from "./families.ts";
import {
  type FibrePoint,
  idealOf,
  independentParts,
  isPositive,
  type RealFibre,
  type System,
  sampleFibre,
} from "./real-fibre.ts";

/** Nobody reads a longer table. */
const MAX_LISTED = 10_000;

export interface OldValues {
  readonly values: Readonly<Record<string, number>>;
  readonly positive: boolean;
  /** For each free name, the derivatives of the other names by it, where they are not zero. */
  readonly directions: Readonly<Record<string, Readonly<Record<string, number>>>>;
  /** Where there are several families: the names that can be chosen in this one. */
  readonly free?: readonly string[];
}

export interface Preimage {
  /** Every real solution, positive ones first. With free names, those at one choice of their values, family by family. */
  readonly solutions: readonly OldValues[];
  /** How many more solutions are not real. */
  readonly nonReal: number;
  /** In the largest family: old names that can be chosen, and that then determine the others up to finitely many values. */
  readonly free: readonly string[];
  /** Old parameters that no new parameter depends on. */
  readonly arbitrary: readonly string[];
  /** New parameters that were given no value. */
  readonly missing: readonly string[];
  /** There may be other families: the equations were too hard to take apart. */
  readonly partial?: true;
  /** The map is that of a locally identifiable model, so other new values may fit the same data. */
  readonly local?: true;
  /** Where nothing matches: whether that shows that the original model cannot give the fit. */
  readonly conclusive?: boolean;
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

/** Short of a global new model, the map is that of the locally identifiable one. */
export function nameMapOf(result: Result): NameMap {
  const { model, lifted, specialization, status } = result;
  const found = result.reparametrization ?? result.localReparametrization;
  if (!model || !found) {
    throw new InputError("invalid", `a result with the status ${status} has no new parameters; give one of reparam`);
  }
  return {
    model: modelFromJson(model),
    parameters: inOriginalNames(found.parameters, lifted),
    states: inOriginalNames(found.states, lifted),
    fixed: Object.keys(specialization?.fixed ?? {}),
  };
}

/** Without `isThorough`, a fibre that is not finite is only sampled. That misses nothing at generic values. */
export function preimageOf(
  map: NameMap,
  conditions: readonly Condition[],
  random: Random,
  isThorough = false,
): Preimage {
  const system = systemOf(map, conditions);
  const parts = familiesOf(system, map, random, isThorough);
  const families = product(parts.map((part) => part.families));
  const count = (size: (fibre: RealFibre) => number) =>
    families.reduce((total, fibres) => total + fibres.reduce((own, fibre) => own * size(fibre), 1), 0);
  const realCount = count(({ points }) => points.length);
  if (realCount > MAX_LISTED)
    throw new WorkLimitExceeded(`listing ${realCount} solutions (give fewer values at a time)`);

  const unknowns = variablesOf(system.equations);
  const parameters = parametersIn(map.model);
  const order = [...new Set([...parameters.toSorted(), ...map.model.states.keys(), ...unknowns])].filter((name) =>
    unknowns.includes(name),
  );
  const freeIn = (fibres: readonly RealFibre[]) => fibres.flatMap(({ free }) => free);
  const possible = families.filter((fibres) => fibres.every(mayBeReal));
  const solutions = possible.flatMap((fibres) =>
    product(fibres.map(({ points }) => points))
      .map((points) => ({ ...oldValues(points, order), ...(possible.length > 1 && { free: freeIn(fibres) }) }))
      .sort(compareSolutions),
  );
  const determined = new Set([...symbolsOf(map.parameters.values()), ...unknowns]);
  const given = conditions.map(([formula]) => formula);
  return {
    solutions,
    nonReal: count(({ complexCount }) => complexCount) - realCount,
    free: freeIn(possible[0] ?? []),
    arbitrary: parameters.filter((name) => !determined.has(name)),
    missing: [...map.parameters].filter(([, formula]) => !given.includes(formula)).map(([name]) => name),
    ...(possible.length > 0 && parts.some(({ isComplete }) => !isComplete) && { partial: true }),
  };
}

/** Whether the values may be reached in the limit, where a formula of the map is 0/0. */
export function isReachedAtPole(map: NameMap, conditions: readonly Condition[], random: Random): boolean {
  const { equations, divisors } = systemOf(map, conditions);
  const cleared = { equations: equations.map(({ numerator }) => RationalFunction.of(numerator)), divisors };
  return familiesOf(cleared, map, random, true).every(({ families }) => families.some(mayBeReal));
}

function systemOf({ model }: NameMap, conditions: readonly Condition[]): System {
  if (!isRational(conditions.map(([formula]) => formula))) {
    throw new InputError("unsupported", "the way back needs names that are rational functions of the old ones");
  }
  const equations = conditions.map(([formula, value]) =>
    toRationalFunction(formula).sub(RationalFunction.constant(QQ, value)),
  );
  // Where the old model is not defined, no solution may lie.
  const unknowns = new Set(variablesOf(equations));
  const divisors = divisorsOf(formulasOf(model)).filter(
    (divisor) => isRational([divisor]) && symbolsOf([divisor]).every((name) => unknowns.has(name)),
  );
  return { equations, divisors: divisors.map((divisor) => toRationalFunction(divisor).numerator) };
}

/** For each part of the system that shares no name with another. */
function familiesOf(system: System, map: NameMap, random: Random, isThorough: boolean): Families[] {
  const nominal = [...nominalNumbers(map.model)].flatMap(([name, node]) =>
    node.kind === "number" ? [[name, node.value] as const] : [],
  );
  const preferences = { free: map.fixed, values: new Map(nominal) };
  return independentParts(system)
    .map(idealOf)
    .map((ideal) => {
      const sample = sampleFibre(ideal, preferences, random);
      return isThorough ? everyFamily(ideal, sample, preferences, random) : { families: [sample], isComplete: true };
    });
}

function mayBeReal({ free, points }: RealFibre): boolean {
  return free.length > 0 || points.length > 0;
}

/** Every way to take one item from each list. */
function product<T>(lists: readonly (readonly T[])[]): T[][] {
  if (lists.some((list) => list.length === 0)) return [];
  if (lists.reduce((count, list) => count * list.length, 1) > MAX_LISTED) {
    throw new WorkLimitExceeded("listing the families of solutions (give fewer values at a time)");
  }
  return lists.reduce<T[][]>((heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])), [[]]);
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
