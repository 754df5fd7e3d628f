// The certificate of one experiment. The map must take the old start to
// the new one, each phase's equations to the new ones, and each event to the new event. Then the solutions correspond.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { randomPoint } from "../../algebra/polynomial/modular.ts";
import { InputError } from "../../errors.ts";
import {
  type Course,
  courseOf,
  cutCourse,
  type Phase,
  restricted,
  substituteIn,
} from "../../identifiability/experiments/course.ts";
import { type ReducedCourse, withoutConstants, withoutRelations } from "../../identifiability/experiments/reduce.ts";
import { viewAsWritten } from "../../identifiability/non-rational/rational-view.ts";
import { withSteadyStates } from "../../identifiability/routes/experiments/prepare.ts";
import {
  differentiate,
  divide,
  evaluate,
  isRational,
  substitute,
  symbol,
  symbolsOf,
  ZERO,
} from "../../model/expression.ts";
import { parseExpression } from "../../model/parse.ts";
import { toRationalFunction } from "../../model/rational.ts";
import { dependsOn, mapValues } from "../../model/rational-model.ts";
import { divisorsOf } from "../../model/signs.ts";
import { expandsWithin } from "../../model/size.ts";
import type { Assignments, Experiment, Expression, Model } from "../../model/types.ts";
import { IdentityProver } from "../certificate/identity.ts";

/** The name under which a new state's meaning travels among the old outputs, so that every reduction reaches it. */
const meaningOf = (state: string) => `#meaning ${state}`;

/** A longer divisor is not compared with the old ones, and must not vanish at the start. */
const MAX_DIVISOR_TERMS = 1000;

class Refuted extends Error {}

function demand(holds: boolean, failure: string): void {
  if (!holds) throw new Refuted(failure);
}

export interface Claim {
  readonly old: Model;
  readonly fresh: Model;
  readonly name: string;
  readonly experiment: Experiment;
  readonly parameters: Assignments;
  readonly states: Assignments;
  readonly own: Assignments;
}

/** The identities may need the steady states solved, and the old states' linear relations. Each way is a proof. */
export function experimentFailure(claim: Claim, random: Random): string | null {
  const { rest, steady = [] } = claim.experiment;
  const failures: string[] = [];
  for (const solves of rest || steady.length > 0 ? [false, true] : [false]) {
    for (const ties of [false, true]) {
      try {
        new Comparison(claim, random).prove(solves, ties);
        return null;
      } catch (error) {
        if (error instanceof DivisionByZero) failures.push("a denominator is zero");
        else if (error instanceof Refuted || error instanceof InputError) failures.push(error.message);
        else throw error;
      }
    }
  }
  return failures[0];
}

class Comparison {
  private readonly prover = new IdentityProver();
  private readonly field: PrimeField;

  constructor(
    private readonly claim: Claim,
    private readonly random: Random,
  ) {
    this.field = randomPrimeField(random);
  }

  /** Throws Refuted and DivisionByZero. */
  prove(solves: boolean, ties: boolean): void {
    const { fresh, name } = this.claim;
    const after = this.reduced(courseOf(fresh, fresh.experiments?.get(name) as Experiment), solves, false);
    const states = [...after.initial.keys()];
    const before = this.reduced(this.oldCourse(states), solves, ties);
    const outputsOf = ({ phases, steady }: Course) =>
      JSON.stringify(
        [phases[0].outputs, steady].map((table) => [...table.keys()].filter((key) => !key.startsWith("#")).sort()),
      );
    demand(outputsOf(before) === outputsOf(after), "other outputs are measured");
    demand(!before.rest === !after.rest, "only one of the two models starts at rest");

    const mapIn = ({ outputs }: Phase) =>
      new Map(states.map((state) => [state, outputs.get(meaningOf(state)) ?? symbol(state)]));
    let map = mapIn(before.phases[0]);
    this.same(substituteIn(map, before.initial), this.pulledBack(after.initial, map), "the initial value of");
    if (before.rest && after.rest)
      this.flows(
        restricted(map, (state) => state !== "t"),
        before.rest,
        after.rest,
      );
    // Solutions are unique only from a regular point.
    const [{ rates, outputs }] = after.phases;
    const regular = [
      before.rest ?? before.phases[0].rates,
      this.pulledBack(after.rest ?? rates, map),
      ...(after.rest ? [] : [this.withNewPoles(this.pulledBack(outputs, map), before)]),
    ];
    for (const table of regular) this.requireDefined(substituteIn(table, before.initial).values());

    let place = -1;
    for (const phase of before.phases) {
      const next = after.phases[place + 1];
      const isShared = next && this.areEqual(phase.from, substitute([next.from], this.claim.parameters)[0]);
      demand(isShared || place >= 0, "the times of the start differ");
      if (isShared) place++;
      const jumped = new Map([...map, ...(isShared ? this.pulledBack(next.jump, map) : [])]);
      map = mapIn(phase);
      this.same(substituteIn(map, phase.jump), jumped, "after an event, the value of");
      this.flows(map, phase.rates, after.phases[place].rates);
      this.same(phase.outputs, this.pulledBack(after.phases[place].outputs, map), "the output");
    }
    demand(place === after.phases.length - 1, "the new model has an event at another time");
    this.same(before.steady, this.pulledBack(after.steady, map), "at steady state, the output");
  }

  /** The old outputs may have a pole at the start. Those new ones that divide by nothing else need no test. */
  private withNewPoles(outputs: Assignments, { initial, signals, phases: [old] }: Course): Assignments {
    const moving = [...initial.keys(), ...signals];
    const isMultiple = (a: Expression, b: Expression) =>
      isRational([a, b]) &&
      expandsWithin([a, b], MAX_DIVISOR_TERMS) &&
      !dependsOn(toRationalFunction(divide(a, b)), moving);
    const hasOldPoles = (name: string) => {
      const output = outputs.get(name) as Expression;
      const known = divisorsOf([old.outputs.get(name) ?? ZERO]);
      const divisors = divisorsOf([output]).filter((divisor) =>
        symbolsOf([divisor]).some((one) => moving.includes(one)),
      );
      return isRational([output]) && divisors.every((divisor) => known.some((other) => isMultiple(divisor, other)));
    };
    return restricted(outputs, (name) => !hasOldPoles(name));
  }

  /** The old course, which also observes what these new states mean. */
  private oldCourse(newStates: readonly string[]): Course {
    const { old, experiment, states, own } = this.claim;
    // Settings apply at once, so a second name gets a parameter past the setting of its own.
    const unset = new Map(
      symbolsOf(own.values())
        .filter((name) => !old.states.has(name))
        .map((name) => [name, `#unset ${name}`]),
    );
    const meanings = new Map([...states, ...substituteIn(own, mapValues(unset, symbol))]);
    demand((meanings.get("t") ?? symbol("t")) === symbol("t"), "t is not time");
    const added = newStates
      .filter((state) => state !== "t")
      .map((state) => [meaningOf(state), meanings.get(state) ?? symbol(state)] as const);
    const set = new Map([...experiment.set, ...[...unset].map(([name, alias]) => [alias, symbol(name)] as const)]);
    const changed = [...(experiment.rest?.keys() ?? [])].filter((name) =>
      symbolsOf(added.map(([, meaning]) => meaning)).includes(name),
    );
    demand(changed.length === 0, `a new state depends on ${changed[0]}, which has another value at rest`);
    // The sum keeps the old clock among the outputs, which leave out time itself.
    const clock = newStates.includes("t") ? [["#clock", parseExpression("t + 1")] as const] : [];
    const outputs = new Map([...old.outputs, ...added, ...clock]);
    const observe = [...experiment.observe, ...[...added, ...clock].map(([name]) => name)];
    return courseOf({ ...old, outputs }, { ...experiment, set, observe });
  }

  /** The reductions are found at random points, so each is proved here. */
  private reduced(whole: Course, solves: boolean, ties: boolean): Course {
    const requireSteady = (rates: Assignments, values: Assignments) =>
      this.same(
        substituteIn(rates, values),
        mapValues(rates, () => ZERO),
        "at steady state, the rate of",
      );
    let course = solves ? withSteadyStates(whole, this.random, requireSteady) : cutCourse(whole);
    for (const reduce of ties ? [withoutConstants, withoutRelations] : [withoutConstants]) {
      const reduction: ReducedCourse = reduce(course, this.random);
      if (reduction.replaced.has("t")) continue;
      this.requireInvariant(course, reduction.replaced);
      course = reduction.course;
    }
    return course;
  }

  private requireInvariant({ initial, rest, phases }: Course, replaced: Assignments): void {
    const what = "the relation that was found for";
    const inOthers = (table: Assignments) => substituteIn(table, replaced);
    this.same(initial, substituteIn(replaced, initial), what);
    for (const rates of [...(rest ? [rest] : []), ...phases.map((phase) => phase.rates)].map(inOthers)) {
      this.same(rates, derivatives(replaced, rates), what);
    }
    for (const jump of phases.map((phase) => inOthers(phase.jump))) {
      this.same(new Map([...replaced, ...jump]), substituteIn(replaced, jump), what);
    }
  }

  private flows(map: Assignments, oldRates: Assignments, newRates: Assignments): void {
    this.same(derivatives(map, oldRates), this.pulledBack(newRates, map), "the equation of");
  }

  private pulledBack(table: Assignments, map: Assignments): Assignments {
    return substituteIn(table, new Map([...this.claim.parameters, ...map]));
  }

  /** Each entry of `claimed` equals that of `actual`. */
  private same(actual: Assignments, claimed: Assignments, what: string): void {
    for (const [name, value] of claimed) {
      const other = actual.get(name);
      demand(other !== undefined && this.areEqual(other, value), `${what} ${name} does not follow from the old model`);
    }
  }

  /** A random point refutes most false identities at once, and shows that no denominator is identically zero. */
  private areEqual(left: Expression, right: Expression): boolean {
    const [a, b] = this.requireDefined([left, right]);
    return (a === b || !isRational([left, right])) && this.prover.areEqual(left, right);
  }

  private requireDefined(formulas: Iterable<Expression>): number[] {
    const roots = viewAsWritten([...formulas]).formulas;
    return evaluate(roots, this.field, randomPoint(this.field, symbolsOf(roots), this.random));
  }
}

function derivatives(table: Assignments, rates: Assignments): Assignments {
  const values = differentiate([...table.values()], rates);
  return new Map([...table.keys()].map((name, index) => [name, values[index]]));
}
