// The route for stated experiments and unknown inputs. It gives the fibres ever more evidence, the cheapest first.
import type { Random } from "../../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { statedParameters } from "../../../model/experiment.ts";
import { substitute, symbol, symbolsOf } from "../../../model/expression.ts";
import { cutToOutputs, parametersOf } from "../../../model/model.ts";
import type { Assignments, Expression, Model } from "../../../model/types.ts";
import { type Course, expressionsOfCourse, substituteIn } from "../../experiments/course.ts";
import { restOf, startedFrom, withoutRelations } from "../../experiments/reduce.ts";
import type { SteadyState } from "../../experiments/steady-state.ts";
import { parametersIn } from "../../non-rational/lift.ts";
import { balanceOf } from "./balances.ts";
import type { Balance, Evidence, Window } from "./evidence.ts";
import { type FieldFromBelow, fieldFromBelow } from "./fibres.ts";
import { finalState, preparedCourse } from "./prepare.ts";
import { holdsAny, readouts, WindowMaker } from "./windows.ts";

export interface StatedQuestion {
  readonly model: Model;
  /** Unknown parameters that an earlier round has shown to be identifiable. */
  readonly members: readonly string[];
  /** From the local analysis: the number of independent identifiable functions, without the known parameters. */
  readonly rank: number;
  /** Without stated experiments: how many generic ones reach that rank. */
  readonly experiments: number;
  readonly maxWork: number;
  /** Functions that may be identifiable. */
  readonly hints?: readonly RationalFunction[];
  /** Whether to go to much higher orders where several parameter sets are left. */
  readonly isThorough?: boolean;
}

export interface StatedField extends FieldFromBelow {
  /** Whether the states before an event were used, which holds for generic times. */
  readonly usesEvents: boolean;
}

export function fieldOfExperiments(question: StatedQuestion, random: Random): StatedField {
  const { model, rank, maxWork, isThorough, hints } = question;
  const all = model.experiments ? statedParameters(model) : parametersOf(cutToOutputs(model));
  const parameters = all.filter((name) => !model.known.includes(name));
  const known = all.filter((name) => model.known.includes(name));
  let best: StatedField = { members: question.members, functions: null, needsWork: false, usesEvents: false };
  const isOpen = (name: string) => parameters.includes(name) && !best.members.includes(name);
  const tiers = model.experiments
    ? statedEvidence(model, parameters, isOpen, random)
    : [genericEvidence(question, random)];
  for (const { evidence, usesEvents, isWhole } of tiers) {
    const members = [...known, ...best.members];
    const found = fieldFromBelow(
      { evidence, parameters, members, rank: isWhole ? rank : 0, maxWork, isThorough, hints },
      random,
    );
    const isNews = found.members.length > members.length || Boolean(found.functions?.length);
    best = {
      members: found.members.filter((name) => !known.includes(name)),
      functions: found.functions ? [...(best.functions ?? []), ...found.functions] : best.functions,
      needsWork: best.needsWork || found.needsWork,
      usesEvents: best.usesEvents || (usesEvents && isNews),
    };
    if (best.members.length >= rank) return { ...best, functions: [], needsWork: false };
  }
  const useful = best.functions?.filter((f) => f.variables.some(isOpen));
  return { ...best, functions: useful ? [...new Map(useful.map((f) => [`${f}`, f])).values()] : null };
}

/** The unknown parameters that can be shown to be globally identifiable with this much work for each Gröbner basis. */
export function globalAmongStated(model: Model, random: Random, maxWork: number): readonly string[] {
  const rank = parametersIn(model).filter((name) => !model.known.includes(name)).length;
  return fieldOfExperiments({ model, members: [], rank, experiments: rank, maxWork }, random).members;
}

interface Tier {
  readonly evidence: Evidence;
  readonly usesEvents: boolean;
  /** Whether it should reach the rank of the local analysis. */
  readonly isWhole: boolean;
}

/** One experiment more than the rank needs gives the whole field, as in the route of the jets. */
function genericEvidence({ model: whole, experiments }: StatedQuestion, random: Random): Tier {
  const { states, outputs, inputs, unknownInputs = [] } = cutToOutputs(whole);
  const maker = new WindowMaker(unknownInputs, random);
  const windows = Array.from({ length: experiments + 1 }, () =>
    maker.window([[{ rates: states, outputs }, maker.hide(states.keys())]], [...inputs, ...unknownInputs]),
  );
  return {
    evidence: { windows, hidden: maker.hidden, balances: [], isAllNeeded: true },
    usesEvents: false,
    isWhole: true,
  };
}

/** The starts that are rational; those with the events of one experiment after another; those with the other steady states. */
function* statedEvidence(
  model: Model,
  parameters: readonly string[],
  isOpen: (name: string) => boolean,
  random: Random,
): Iterable<Tier> {
  const courses = [...(model.experiments?.values() ?? [])].map(
    (experiment) => preparedCourse(model, experiment, random).course,
  );
  const maker = new WindowMaker(model.unknownInputs ?? [], random);
  const isSolved = ({ steady, initial, signals }: Course) => !holdsAny(steady, [...initial.keys(), ...signals]);
  const started = courses.filter(({ rest }) => !rest);
  const withEvents = started.filter(({ phases }) => phases.length > 1);
  const unsolved = courses.filter((course) => course.rest || !isSolved(course));

  const starts = [
    ...courses
      .filter((course) => course.steady.size > 0 && isSolved(course))
      .map(({ steady }) => readouts(steady.values())),
    ...started.flatMap((course) => maker.atStart(course)),
  ];
  const startsAnd = (more: readonly Window[], balances: readonly Balance[] = []): Evidence => {
    const windows = [...more, ...starts];
    const used = new Set(windows.flatMap((window) => parametersOf(window.model)));
    return { windows, hidden: maker.hidden.filter((name) => used.has(name)), balances };
  };
  yield { evidence: startsAnd([]), usesEvents: false, isWhole: withEvents.length + unsolved.length === 0 };

  // Two experiments may be in related states at their events, so their hidden states never meet as independent ones.
  for (const course of withEvents) {
    if (!symbolsOf(expressionsOfCourse(course)).some(isOpen)) continue;
    yield {
      evidence: startsAnd(maker.atEvents(withoutRelations(course, random).course)),
      usesEvents: true,
      isWhole: false,
    };
  }

  if (unsolved.length === 0) return;
  const steadyStates = new HiddenSteadyStates(maker, parameters, random);
  const windows = unsolved.flatMap((course) =>
    course.rest ? steadyStates.afterRest(course) : steadyStates.atEnd(course),
  );
  const equations = steadyStates.balances.map((balance) => ({ ...readouts(balance.equations), isBalance: true }));
  if (windows.length === 0) return;
  yield {
    evidence: startsAnd([...windows, ...equations], steadyStates.balances),
    usesEvents: false,
    isWhole: withEvents.length === 0,
  };
}

/** Windows at steady states that are not rational. One for which no parameters are left to solve for is passed over. */
class HiddenSteadyStates {
  readonly balances: Balance[] = [];
  private readonly seen: { equations: readonly Expression[]; hidden: Assignments | null }[] = [];

  constructor(
    private readonly maker: WindowMaker,
    private readonly parameters: readonly string[],
    private readonly random: Random,
  ) {}

  afterRest(course: Course): Window[] {
    const values = this.valuesOf(restOf(course, this.random));
    return values ? this.maker.atStart(startedFrom(course, values)) : [];
  }

  atEnd(course: Course): Window[] {
    const values = this.valuesOf(finalState(course, this.random));
    return values && !holdsAny(course.steady, ["t", ...course.signals])
      ? [readouts(substituteIn(course.steady, values).values())]
      : [];
  }

  private valuesOf(steady: SteadyState | null): Assignments | null {
    if (!steady || steady.equations.length !== steady.unknowns.length) return null;
    const isSame = ({ equations }: { equations: readonly Expression[] }) =>
      equations.length === steady.equations.length &&
      equations.every((equation, index) => equation === steady.equations[index]);
    const entry = this.seen.find(isSame) ?? { equations: steady.equations, hidden: this.hide(steady) };
    if (!this.seen.includes(entry)) this.seen.push(entry);
    return entry.hidden && substituteIn(steady.values, entry.hidden);
  }

  private hide({ unknowns, equations }: SteadyState): Assignments | null {
    const used = symbolsOf(this.balances.flatMap((balance) => balance.equations));
    const spare = this.parameters.filter((name) => !used.includes(name));
    // A linear system is solved for its states, which leaves all the parameters to the other steady states.
    const found = balanceOf(equations, unknowns, this.random) ?? balanceOf(equations, spare, this.random);
    if (!found) return null;
    const hidden = this.maker.hide(unknowns);
    const solvedFor = symbolsOf(substitute(found.solvedFor.map(symbol), hidden));
    this.balances.push({ solvedFor, equations: substitute(equations, hidden) });
    return hidden;
  }
}
