// The directions in which states and parameters can move without any change of the outputs.
import { nullSpace } from "../../algebra/arithmetic/linear-algebra.ts";
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { interpolateRationalFunctions } from "../../algebra/polynomial/interpolation/interpolate.ts";
import { randomPoint } from "../../algebra/polynomial/modular.ts";
import { nullAtPole, Tangents } from "../../identifiability/local/tangent.ts";
import type { Point } from "../../identifiability/points.ts";
import { sum, symbol, symbolsOf } from "../../model/expression.ts";
import { parametersOf } from "../../model/model.ts";
import type { Functions } from "../../model/rational-model.ts";
import { startAt } from "../../model/series/start.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Work } from "./work.ts";

/** A direction that is longer than this gives a map that nobody would read. */
const INTERPOLATION_LIMITS = { maxDegree: 16, maxEvaluations: 2500 };
/** Each order of the names shows other groups. A few nearly always show the smallest. */
const ORDERS_TRIED = 6;
/** Setting up one trajectory takes about as long as this many multiplications. */
const TRAJECTORY_WORK = 2e4;
/** The same for one entry of the Jacobian, which is mostly sparse. */
const ENTRY_WORK = 20;

/** The unseen directions that move only `names`, at any point. */
class UnseenDirections {
  /** The names that the directions can depend on. */
  readonly variables: readonly string[];
  private readonly tangents: Tangents;
  private readonly stateCount: number;

  constructor(
    model: Model,
    readonly names: readonly string[],
    private readonly random: Random,
    private readonly work: Work,
  ) {
    const parameters = parametersOf(model);
    this.tangents = new Tangents({ ...model, known: parameters.filter((name) => !names.includes(name)) });
    this.variables = [...model.states.keys(), ...parameters];
    this.stateCount = model.states.size;
  }

  /** A basis, with a column for each name. More experiments are made only if one leaves over `least` directions. */
  at(field: PrimeField, point: Point, least: number): number[][] | null {
    const { tangents, random } = this;
    const columns = this.names.map((name) => this.variables.indexOf(name));
    const observe = (given: number[][]) => {
      const { space, orders } = tangents.observe(field, startAt(field, point, random), given);
      // A row of order k costs k^2 for each step that it depends on, and the outputs share the steps among them.
      const rowWork = orders.reduce((total, order) => total + (order + 1) ** 3 / 3, 0) * tangents.program.steps.length;
      this.work.spend(TRAJECTORY_WORK + rowWork / Math.max(orders.length, 1) + ENTRY_WORK * space.width ** 2);
      const rows = space.reducedRows().map((row) => columns.map((column) => row[column]));
      return nullSpace(
        field,
        rows.filter((row) => row.some(Boolean)),
        columns.length,
      );
    };
    return nullAtPole(() => {
      const once = observe([]);
      if (once.length <= least) return once;
      const parameters = new Map(
        this.variables.slice(this.stateCount).map((name) => [name, point.get(name) as number]),
      );
      return observe(tangents.repeat(field, () => startAt(field, parameters, random)).identifiable.reducedRows());
    });
  }

  atRandom(least: number): { field: PrimeField; basis: number[][] } {
    for (;;) {
      const field = randomPrimeField(this.random);
      const basis = this.at(field, randomPoint(field, this.variables, this.random), least);
      if (basis) return { field, basis };
      this.work.spend(TRAJECTORY_WORK);
    }
  }
}

/**
 * The part of the model in which the `moving` names act. The states in `nearby` keep their equations and are observed,
 * and the other states become inputs. A direction that this part hides is hidden in the whole model too.
 */
function partAround(model: Model, moving: ReadonlySet<string>, nearby: ReadonlySet<string>): Model {
  const isTouched = (side: Expression) => symbolsOf([side]).some((name) => moving.has(name));
  const touchedTerms = (side: Expression) => sum((side.kind === "sum" ? side.terms : [side]).filter(isTouched));
  const states = new Map([...model.states].filter(([name]) => moving.has(name) || nearby.has(name)));
  const others = [...model.states].filter(([name]) => !moving.has(name));
  const seen = [...model.outputs.values(), ...others.map(([, rate]) => rate)].filter(isTouched).map(touchedTerms);
  const outputs = [...seen, ...others.flatMap(([name]) => (nearby.has(name) ? [symbol(name)] : []))];
  return {
    states,
    outputs: new Map(outputs.map((output, index) => [`#y${index}`, output])),
    inputs: [...model.inputs, ...others.flatMap(([name]) => (nearby.has(name) ? [] : [name]))],
    known: [],
  };
}

export interface Groups {
  /** Every name that some unseen direction moves. */
  readonly moving: readonly string[];
  /** Whether some direction moves states alone. Then the groups are of such directions. */
  readonly hasHiddenStates: boolean;
  /** Sets of names, each moved by exactly one direction that moves no other name. The smallest come first. */
  readonly groups: readonly (readonly string[])[];
}

/** `among` must hold every name that can move. The fewer it holds, the shorter are the series. */
export function movingGroups(model: Model, among: readonly string[], random: Random, work: Work): Groups {
  const part = partAround(model, new Set(among), new Set(model.states.keys()));
  const { field, basis } = new UnseenDirections(part, among, random, work).atRandom(0);
  const supportOf = (row: readonly number[], names: readonly string[]) => names.filter((_, index) => row[index] !== 0);
  const moving = among.filter((_, column) => basis.some((row) => row[column] !== 0));
  const [states, parameters] = [true, false].map((kind) => moving.filter((name) => model.states.has(name) === kind));
  const groups = new Map<string, string[]>();
  for (let attempt = 0; attempt < ORDERS_TRIED; attempt++) {
    // With the parameters first, the last rows of the echelon form are the directions of the states alone.
    const order = [...random.shuffle(parameters), ...random.shuffle(states)];
    const columns = order.map((name) => among.indexOf(name));
    const space = new RowSpace(field, order.length);
    work.spend(basis.length ** 2 * order.length);
    for (const row of basis) space.add(columns.map((column) => row[column]));
    for (const row of space.reducedRows()) {
      const support = new Set(supportOf(row, order));
      const group = moving.filter((name) => support.has(name));
      groups.set(JSON.stringify(group), group);
    }
  }
  const all = [...groups.values()].sort((a, b) => a.length - b.length);
  const hidden = all.filter((group) => group.every((name) => model.states.has(name)));
  return { moving, hasHiddenStates: hidden.length > 0, groups: hidden.length > 0 ? hidden : all };
}

/** The direction of a group as a rational vector field, or null if it is too long. */
export function directionOf(
  model: Model,
  group: readonly string[],
  { moving, hasHiddenStates }: Groups,
  random: Random,
  work: Work,
): Functions | null {
  // A state that a direction leaves alone at the start stays so for all time, unless some states are hidden.
  const unobserved = new Set(hasHiddenStates ? moving.filter((name) => model.states.has(name)) : group);
  const directions = smallestPart(model, group, unobserved, random, work);
  if (!directions) return null;
  const { variables } = directions;
  const valuesAt = (field: PrimeField, values: number[]) => {
    const point = new Map(variables.map((name, index) => [name, values[index]]));
    const [vector, another] = directions.at(field, point, 1) ?? [];
    return vector?.at(-1) === 1 && !another ? vector : null;
  };
  const evaluate = (field: PrimeField, points: number[][]) => points.map((values) => valuesAt(field, values));
  const speeds = interpolateRationalFunctions(
    { variables, count: group.length, evaluate },
    random,
    INTERPOLATION_LIMITS,
  );
  return speeds.every((speed) => speed !== null) ? new Map(group.map((name, index) => [name, speeds[index]])) : null;
}

/** Interpolation costs more with every name of the part, so the part grows only until it hides the direction. */
function smallestPart(
  model: Model,
  group: readonly string[],
  unobserved: ReadonlySet<string>,
  random: Random,
  work: Work,
): UnseenDirections | null {
  const nearby = new Set<string>();
  for (;;) {
    const part = partAround(model, unobserved, nearby);
    const directions = new UnseenDirections(part, group, random, work);
    if (directions.atRandom(1).basis.length === 1) return directions;
    const used = symbolsOf([...part.states.values(), ...part.outputs.values()]);
    const next = used.filter((name) => model.states.has(name) && !part.states.has(name));
    if (next.length === 0) return null;
    for (const name of next) nearby.add(name);
  }
}
