// Members of the identifiable field as a black box: numbers go in for the parameters, the states are eliminated
// modulo a prime, and ratios of the equations' coefficients come out. The elimination is recorded once, and at other
// points only the arithmetic that leads to the wanted coefficients is done again.
import type { Random } from "../../../algebra/arithmetic/random.ts";
import type { Recorded } from "../../../algebra/arithmetic/tape.ts";
import { type Polynomial, variablesOf } from "../../../algebra/polynomial/polynomial.ts";
import { type Weights, weightsOfTerms } from "../../../algebra/polynomial/weights.ts";
import type { Exchange } from "./elimination.ts";
import { EliminationTape } from "./elimination-tape.ts";
import { affordableCurves, DEPTH, Expansion, type OpenResultant } from "./expansion.ts";
import type { ModularSystem } from "./modular-system.ts";
import { emptyPlan, extendPlan, optionsOf, type Plan, withLinearExchanges } from "./plan.ts";
import { distinctMembers, type MemberBox, type MemberSource } from "./pool.ts";
import { outputEquations, type PolynomialSystem } from "./system.ts";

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
  readonly finished: (readonly [string, Polynomial<Recorded>])[];
  readonly open: OpenResultant[];
}

export class Members implements MemberSource {
  readonly generating: readonly number[] | null;
  readonly distinct: readonly number[];
  private readonly parameters: readonly string[];
  private readonly tape: EliminationTape;
  private readonly members: Recorded[] = [];

  /** Throws WorkLimitExceeded if the elimination is too long to record. */
  constructor(modular: ModularSystem, random: Random) {
    const { system, field } = modular;
    const { members } = this;
    const tape = new EliminationTape(modular, random);
    this.parameters = system.parameters;
    this.tape = tape;
    const { finished, open } = eliminate(system, tape, planUpToLastResultant(modular));

    const addRatios = ([first, ...others]: readonly Recorded[]) => {
      for (const other of others) members.push(tape.div(other, first));
    };
    for (const [leader, equation] of finished) {
      if (equation.termCount <= SMALL_EQUATION) addRatios(coefficientsByWeight(equation, new Map([[leader, -1]])));
    }
    const wholeCount = members.length;
    for (const [, equation] of finished) {
      if (equation.totalDegree() === 1) continue;
      for (const weights of randomWeights(equation.variables, random)) {
        addRatios(coefficientsByWeight(equation, weights).slice(0, DEPTH));
      }
    }
    for (const resultant of open) {
      const variables = variablesOf([resultant.pivot, resultant.equation]).filter((name) => name !== resultant.state);
      const expansion = new Expansion(tape, resultant);
      for (const curve of affordableCurves(expansion, randomWeights(variables, random))) {
        const digits = expansion.record(curve);
        members.push(digits[0]);
        addRatios(digits);
      }
    }

    this.distinct = distinctMembers(
      field,
      members.map(({ value }) => value),
    );
    // Equations of which at most one is not linear in its leader generate a prime ideal.
    const isWhole =
      finished.length === system.model.outputs.size &&
      finished.every(([, { termCount }]) => termCount <= SMALL_EQUATION) &&
      finished.filter(([leader, equation]) => equation.degreeIn(leader) > 1).length <= 1;
    this.generating = isWhole ? this.distinct.filter((member) => member < wholeCount) : null;
  }

  box(members: readonly number[]): MemberBox {
    const program = this.tape.program(members.map((member) => this.members[member]));
    return {
      variables: this.parameters,
      count: members.length,
      cost: program.cost,
      evaluate: (field, points) => points.map((point) => program.run(field, point)),
    };
  }
}

function eliminate(
  system: PolynomialSystem,
  tape: EliminationTape,
  { plan, last }: { plan: Plan; last?: Exchange },
): Outcome {
  const eliminator = tape.eliminator(plan.degrees);
  const projections = plan.exchanges.reduce(
    (current, exchange) => eliminator.exchange(current, exchange),
    tape.equations,
  );
  const outcome: Outcome = { finished: [], open: [] };
  for (const [leader, equation] of outputEquations(last ? eliminator.prolong(projections, last) : projections)) {
    const states = system.statesIn(equation);
    if (states.length === 0 && (!last || projections.has(leader))) outcome.finished.push([leader, equation]);
    else if (last && states.every((state) => state === last.state) && equation.degreeIn(leader) === 1) {
      const pivot = projections.get(last.leader) as Polynomial<Recorded>;
      outcome.open.push({ pivot, equation, state: last.state, leader });
    }
  }
  return outcome;
}

/** The plan ends where the states are gone, where the pivots are too large, or before a last nonlinear exchange. */
function planUpToLastResultant(modular: ModularSystem): { plan: Plan; last?: Exchange } {
  const { system } = modular;
  for (let plan = emptyPlan(modular); ; ) {
    plan = withLinearExchanges(modular, plan, MAX_PIVOT_SIZE);
    const options = optionsOf(system, plan.projections);
    if (options.length === 0) return { plan };
    const [next] = options;
    if (next.degree <= MAX_OPEN_DEGREE && options.every(({ state }) => state === next.state)) {
      const prolonged = outputEquations(modular.eliminator().prolong(plan.projections, next));
      const isOpen = ([leader, equation]: [string, Polynomial<number>]) =>
        plan.projections.has(leader) ||
        (equation.degreeIn(leader) === 1 && system.statesIn(equation).every((state) => state === next.state));
      if (prolonged.every(isOpen)) return { plan, last: next };
    }
    if (next.terms * next.degree ** 3 > MAX_PIVOT_SIZE) return { plan };
    plan = extendPlan(modular, plan, next);
  }
}

function randomWeights(variables: readonly string[], random: Random): Weights[] {
  const draw = (bound: number) => (1 + random.below(bound)) * (random.below(2) === 0 ? 1 : -1);
  return Array.from(
    { length: CORNERS },
    (_, corner) => new Map(variables.map((name) => [name, draw(WEIGHT_BOUNDS[corner % WEIGHT_BOUNDS.length])])),
  );
}

function coefficientsByWeight(equation: Polynomial<Recorded>, weights: Weights): Recorded[] {
  const totals = weightsOfTerms(equation, weights);
  return [...totals.keys()].sort((a, b) => totals[a] - totals[b]).map((term) => equation.coefficients[term]);
}
