import type { Random } from "../../algebra/arithmetic/random.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { InputError } from "../../errors.ts";
import { statedParameters } from "../../model/experiment.ts";
import { symbolsOf } from "../../model/expression.ts";
import type { Model } from "../../model/types.ts";
import { nullAtPole } from "../local/tangent.ts";
import { termAssumptions } from "../local/terms/assumptions.ts";
import { Bounds } from "./bounds.ts";
import { expressionsOfCourse } from "./course.ts";
import { Evidence } from "./evidence.ts";
import { Knowledge } from "./knowledge.ts";
import { keyOfPiece } from "./piece.ts";
import { type Plan, planExperiments } from "./plan.ts";
import { type Point, Points } from "./point.ts";

/** The rows are dense, so their memory grows with the square of this. */
export const MAX_PARAMETERS = 5000;
/** A random point is a pole with a probability of about 2^-30 for each denominator. */
const ATTEMPTS = 4;

export type LocalVerdict = "at-least-local" | "non" | "open";

export interface ExperimentAnalysis {
  /** For each unknown name of statedParameters, and each cancelled one. */
  readonly parameters: ReadonlyMap<string, LocalVerdict>;
  /** Bounds on how many independent functions of the unknown parameters are determined. */
  readonly lowerRank: number;
  readonly upperRank: number;
  /** For each experiment, how many Taylor coefficients at its start raised the rank. The lowest orders go first. */
  readonly orders: ReadonlyMap<string, number>;
  /** The experiments that may tell more than was shown. */
  readonly unfinished: readonly string[];
  readonly assumptions: readonly string[];
  /** What holds only with high probability, or for generic times. */
  readonly claims: readonly string[];
}

/** The bounds at one point. */
export interface Ranks {
  /** The unknown parameters, in the order of the columns. */
  readonly names: readonly string[];
  /** Spanned by gradients that the experiments determine. */
  readonly determined: RowSpace;
  /** Independent directions along which no output changes. */
  readonly invisible: readonly (readonly number[])[];
  readonly orders: ReadonlyMap<string, number>;
  readonly unfinished: readonly string[];
  readonly unsolved: readonly string[];
  readonly usedEvents: boolean;
}

/** What a model's stated experiments determine locally. Throws InputError, which names the experiment at fault. */
export function analyseExperiments(model: Model, random: Random): ExperimentAnalysis {
  const plan = planExperiments(model, random);
  const all = ranksOf(model, plan, random);
  const [ranks] = all;
  const verdicts = all.map(verdictsOf);
  const parameters = new Map(unknownsOf(model).map((name) => [name, agreed(verdicts.map((each) => each.get(name)))]));
  for (const name of model.cancelled ?? []) if (!parameters.has(name)) parameters.set(name, "non");
  return {
    parameters,
    lowerRank: ranks.determined.rank,
    upperRank: ranks.names.length - Math.min(...all.map(({ invisible }) => invisible.length)),
    orders: ranks.orders,
    unfinished: ranks.unfinished,
    assumptions: [...termAssumptions(model), ...assumptionsOf(model, plan, ranks)],
    claims: [
      "the local verdicts, by ranks at random points modulo primes",
      ...(ranks.usedEvents ? ["what the outputs after an event tell, for all but isolated scales of the times"] : []),
    ],
  };
}

/**
 * The bounds at the points with the highest rank. A prime that divides a coefficient loses rank or hides a dependence, so
 * only a full rank is believed after one, or one that is `enough` for the caller.
 */
export function ranksOf(model: Model, plan: Plan, random: Random, enough = Infinity): Ranks[] {
  const names = unknownsOf(model);
  if (names.length > MAX_PARAMETERS) {
    throw new InputError(
      "unsupported",
      `the experiments have ${names.length} unknown parameters, more than the limit of ${MAX_PARAMETERS}`,
    );
  }
  const points = new Points(plan, random);
  const found: Ranks[] = [];
  for (
    let attempt = 0;
    attempt < ATTEMPTS && found.length < 2 && !(found[0]?.determined.rank >= Math.min(enough, names.length));
    attempt++
  ) {
    const point = points.draw();
    const ranks = point && nullAtPole(() => ranksAt(point, plan, names, random));
    if (ranks) found.push(ranks);
  }
  if (found.length === 0)
    throw new InputError("invalid", "an experiment starts on a pole for all values of the parameters");
  const highest = Math.max(...found.map(({ determined }) => determined.rank));
  return found.filter(({ determined }) => determined.rank === highest);
}

function unknownsOf(model: Model): string[] {
  return statedParameters(model).filter((name) => !model.known.includes(name));
}

function ranksAt(point: Point, plan: Plan, names: readonly string[], random: Random): Ranks {
  const isSolved = ({ needs }: Plan["parts"][number]) => needs.every((state) => point.solved.has(state));
  const all = plan.parts.flatMap((part) => (isSolved(part) ? part.pieces : [part.bound]));
  // Repeats of an experiment tell more only if each has unknown inputs of its own.
  const keys = new Set<string>();
  const pieces = all.filter((piece) => plan.unknownInputs.length > 0 || keys.size < keys.add(keyOfPiece(piece)).size);

  // Names that few pieces share are eliminated first, which keeps the rows of the other pieces free of them.
  const uses = new Map<string, number>();
  for (const { course } of pieces)
    for (const name of symbolsOf(expressionsOfCourse(course))) uses.set(name, (uses.get(name) ?? 0) + 1);
  const unknowns = [...point.solved].flatMap((state) => state.unknowns);
  const columns = [...unknowns, ...names.toSorted((a, b) => (uses.get(a) ?? 0) - (uses.get(b) ?? 0))];
  const knowledge = new Knowledge(columns, point, random);
  for (const formula of [...[...point.solved].flatMap((state) => state.equations), ...new Set(plan.startTimes)])
    knowledge.addValue(formula);

  const evidence = pieces.map((piece) => new Evidence(piece, plan.unknownInputs, knowledge));
  const bounds = new Bounds(knowledge, evidence);
  const invisible = bounds.meet();

  const inOrder = (row: readonly number[]) => row.slice(unknowns.length);
  const determined = new RowSpace(knowledge.field, names.length);
  for (const row of knowledge.space.reducedRows().slice(unknowns.length)) determined.add(inOrder(row));
  const orders = new Map(all.map(({ experiment }) => [experiment, 0]));
  for (const { piece, usefulCount } of evidence)
    orders.set(piece.experiment, Math.max(usefulCount, orders.get(piece.experiment) ?? 0));
  return {
    names: columns.slice(unknowns.length),
    determined,
    invisible: invisible.map(inOrder),
    orders,
    unfinished: [...new Set(bounds.open.map(({ piece }) => piece.experiment))],
    unsolved: [...new Set(plan.parts.flatMap((part) => (isSolved(part) ? [] : part.bound.experiment)))],
    usedEvents: bounds.usedEvents,
  };
}

function verdictsOf({ names, determined, invisible }: Ranks): Map<string, LocalVerdict> {
  const unseen = determined.nullSpace();
  const moves = (vectors: Ranks["invisible"], column: number) => vectors.some((vector) => vector[column] !== 0);
  const verdictOf = (column: number) =>
    moves(invisible, column) ? "non" : moves(unseen, column) ? "open" : "at-least-local";
  return new Map(names.map((name, column) => [name, verdictOf(column)]));
}

/** Of points with the same rank, one that sees a parameter move is right: an entry can vanish by chance, but not appear. */
function agreed(verdicts: readonly (LocalVerdict | undefined)[]): LocalVerdict {
  return verdicts.includes("open") ? "open" : verdicts.includes("non") ? "non" : "at-least-local";
}

function assumptionsOf(model: Model, { steadyStates }: Plan, { unfinished, unsolved }: Ranks): string[] {
  const users = new Map<string, Set<string>>();
  const note = (experiment: string, sentence: string) =>
    users.set(sentence, (users.get(sentence) ?? new Set<string>()).add(experiment));
  for (const [name, states] of steadyStates) {
    for (const state of states) {
      if ((!state || unsolved.includes(name)) && unfinished.includes(name)) {
        note(name, "the steady state could not be determined, and what follows from it was not used");
      } else if (state?.vanishing) {
        const zeros =
          state.vanishing.length > 0 ? `${state.vanishing.join(", ")} and no other moving state` : "no moving state";
        note(name, `the steady state is taken to be one with ${zeros} at zero`);
      }
    }
  }
  for (const [name, { events }] of model.experiments ?? []) {
    if (symbolsOf(events.map(({ at }) => at)).length > 0)
      note(name, "the events happen after the start, in the order given");
  }
  const listed = ([...names]: Set<string>) =>
    names.length === 1
      ? `experiment ${names[0]}`
      : names.length <= 3
        ? `experiments ${names.join(", ")}`
        : `${names[0]} and ${names.length - 1} more experiments`;
  return [...users].map(([sentence, names]) => `in ${listed(names)}, ${sentence}`);
}
