// Members of the identifiable field as a black box: numbers go in for the parameters, the states are eliminated
// modulo a prime, and ratios of the equations' coefficients come out.
import type { PrimeField } from "../arithmetic/prime-field.ts";
import type { Random } from "../arithmetic/random.ts";
import type { BlackBox } from "../polynomial/interpolation/interpolate.ts";
import { type Polynomial, variablesOf } from "../polynomial/polynomial.ts";
import { type Eliminator, type Exchange, UnluckyChoice } from "./elimination.ts";
import {
  affordableCurves,
  type Curve,
  DEPTH,
  Expansion,
  type OpenResultant,
  type Weights,
  weightsOfTerms,
} from "./expansion.ts";
import { emptyPlan, extendPlan, optionsOf, type Plan, withLinearExchanges } from "./plan.ts";
import { distinctMembers, type MemberSource } from "./pool.ts";
import { nullIfUnlucky, Specimen } from "./specimen.ts";
import { outputEquations, type PolynomialSystem, type Projections } from "./system.ts";

/** The elimination is repeated at some hundred points, so it stops short of a pivot with more terms * degree^3. */
const MAX_PIVOT_SIZE = 3000;
/** The cost of a series is cubic in the pivot's degree. */
const MAX_OPEN_DEGREE = 32;
const CORNERS = 48;
/** Small weights go deeper in as many digits; large ones keep the terms apart. */
const WEIGHT_BOUNDS = [2, 3, 4];
/** Up to this size all the coefficients of an equation are read. */
const SMALL_EQUATION = 400;

interface Outcome {
  readonly finished: (readonly [string, Polynomial<number>])[];
  readonly open: OpenResultant<number>[];
}

/** Reads a few members from an outcome. Throws UnluckyChoice and DivisionByZero. */
type Reading = (finished: readonly Polynomial<number>[], expansions: readonly Expansion[]) => number[];

export class Members implements MemberSource {
  readonly generating: readonly number[] | null;
  readonly distinct: readonly number[];
  private readonly system: PolynomialSystem;
  private readonly random: Random;
  private readonly plan: Plan;
  private readonly last: Exchange | undefined;
  private readonly degrees: readonly number[];
  private readonly readings: Reading[] = [];
  /** For each member, its reading and its place in that. */
  private readonly places: [number, number][] = [];

  constructor(specimen: Specimen, random: Random) {
    const { system, field } = specimen;
    this.system = system;
    this.random = random;
    ({ plan: this.plan, last: this.last } = planUpToLastResultant(specimen));
    const eliminator = specimen.eliminator();
    const { finished, open } = this.finish(eliminator, this.plan.projections);
    this.degrees = [...this.plan.degrees, ...eliminator.degrees];

    const equations = finished.map(([, equation]) => equation);
    const expansions = open.map((resultant) => new Expansion(field, resultant));
    const values: number[] = [];
    const add = (reading: Reading) => {
      for (const [place, value] of reading(equations, expansions).entries()) {
        this.places.push([this.readings.length, place]);
        values.push(value);
      }
      this.readings.push(reading);
    };
    for (const [index, [leader, equation]] of finished.entries()) {
      if (equation.termCount > SMALL_EQUATION) continue;
      add(ratios(index, equation, termsByWeight(equation, new Map([[leader, -1]]))));
    }
    const wholeCount = values.length;
    for (const [index, equation] of equations.entries()) {
      if (equation.totalDegree() === 1) continue;
      for (const weights of randomWeights(equation.variables, random)) {
        add(ratios(index, equation, termsByWeight(equation, weights).slice(0, DEPTH)));
      }
    }
    for (const [index, { pivot, equation, state }] of open.entries()) {
      const variables = variablesOf([pivot, equation]).filter((name) => name !== state);
      const candidates = randomWeights(variables, random);
      for (const curve of affordableCurves(expansions[index], candidates)) add(seriesDigits(index, curve));
    }

    this.distinct = distinctMembers(field, values);
    // Equations of which at most one is not linear in its leader generate a prime ideal.
    const isWhole =
      finished.length === system.model.outputs.size &&
      equations.every(({ termCount }) => termCount <= SMALL_EQUATION) &&
      finished.filter(([leader, equation]) => equation.degreeIn(leader) > 1).length <= 1;
    this.generating = isWhole ? this.distinct.filter((member) => member < wholeCount) : null;
  }

  box(members: readonly number[]): BlackBox {
    const { system, random } = this;
    const valuesAt = (field: PrimeField, point: readonly number[]) => {
      const values = new Map(system.parameters.map((name, index) => [name, point[index]]));
      const specimen = new Specimen(system, field, values, random);
      const eliminator = specimen.eliminator(this.degrees);
      const projections = this.plan.exchanges.reduce(
        (current, exchange) => eliminator.exchange(current, exchange),
        specimen.equations,
      );
      const { finished, open } = this.finish(eliminator, projections);
      const equations = finished.map(([, equation]) => equation);
      const expansions = open.map((resultant) => new Expansion(field, resultant));
      const read: number[][] = [];
      return members.map((member) => {
        const [reading, place] = this.places[member];
        read[reading] ??= this.readings[reading](equations, expansions);
        return read[reading][place];
      });
    };
    return {
      variables: system.parameters,
      count: members.length,
      evaluate: (field, points) => points.map((point) => nullIfUnlucky(() => valuesAt(field, point))),
    };
  }

  private finish(eliminator: Eliminator<number>, projections: Projections<number>): Outcome {
    const { system, last } = this;
    const outcome: Outcome = { finished: [], open: [] };
    for (const [leader, equation] of outputEquations(last ? eliminator.prolong(projections, last) : projections)) {
      const states = system.statesIn(equation);
      if (states.length === 0 && (!last || projections.has(leader))) outcome.finished.push([leader, equation]);
      else if (last && states.every((state) => state === last.state) && equation.degreeIn(leader) === 1) {
        const pivot = projections.get(last.leader) as Polynomial<number>;
        outcome.open.push({ pivot, equation, state: last.state, leader });
      }
    }
    return outcome;
  }
}

/** The plan ends where the states are gone, where the pivots are too large, or before a last nonlinear exchange. */
function planUpToLastResultant(specimen: Specimen): { plan: Plan; last?: Exchange } {
  const { system } = specimen;
  for (let plan = emptyPlan(specimen); ; ) {
    plan = withLinearExchanges(specimen, plan, MAX_PIVOT_SIZE);
    const options = optionsOf(system, plan.projections);
    if (options.length === 0) return { plan };
    const [next] = options;
    if (next.degree <= MAX_OPEN_DEGREE && options.every(({ state }) => state === next.state)) {
      const prolonged = outputEquations(specimen.eliminator().prolong(plan.projections, next));
      const isOpen = ([leader, equation]: [string, Polynomial<number>]) =>
        plan.projections.has(leader) ||
        (equation.degreeIn(leader) === 1 && system.statesIn(equation).every((state) => state === next.state));
      if (prolonged.every(isOpen)) return { plan, last: next };
    }
    if (next.terms * next.degree ** 3 > MAX_PIVOT_SIZE) return { plan };
    plan = extendPlan(specimen, plan, next);
  }
}

function randomWeights(variables: readonly string[], random: Random): Weights[] {
  const draw = (bound: number) => (1 + random.below(bound)) * (random.below(2) === 0 ? 1 : -1);
  return Array.from(
    { length: CORNERS },
    (_, corner) => new Map(variables.map((name) => [name, draw(WEIGHT_BOUNDS[corner % WEIGHT_BOUNDS.length])])),
  );
}

function termsByWeight(equation: Polynomial<number>, weights: Weights): number[] {
  const totals = weightsOfTerms(equation, weights);
  return [...totals.keys()].sort((a, b) => totals[a] - totals[b]);
}

/** The coefficients of some terms of a finished equation, divided by that of the first. */
function ratios(index: number, sample: Polynomial<number>, [first, ...others]: readonly number[]): Reading {
  return (finished) => {
    if (finished[index]?.termCount !== sample.termCount) throw new UnluckyChoice();
    const { field, coefficients } = finished[index];
    const inverse = field.inv(coefficients[first]);
    return others.map((term) => field.mul(coefficients[term], inverse));
  };
}

/** A series's first coefficient, and the next ones divided by it. */
function seriesDigits(index: number, { weights, precision, valuation, depth }: Curve): Reading {
  return (_, expansions) => {
    const series = expansions[index]?.along(weights, precision);
    if (series?.valuation !== valuation || series.digits.length < depth) throw new UnluckyChoice();
    const { field } = expansions[index];
    const inverse = field.inv(series.digits[0]);
    return series.digits.slice(0, depth).map((digit, k) => (k === 0 ? digit : field.mul(digit, inverse)));
  };
}
