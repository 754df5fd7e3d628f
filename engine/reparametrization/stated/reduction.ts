// The specialization stage for stated experiments: the scalings that keep every start, setting and event.

import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { type Course, courseOf, restricted } from "../../identifiability/experiments/course.ts";
import { nullAtPole } from "../../identifiability/local/tangent.ts";
import { preparedCourse } from "../../identifiability/routes/experiments/prepare.ts";
import { removableScalings, scaledCoordinates } from "../../identifiability/slice/scaling.ts";
import { isDefinedOn, onSlice, positiveValues, type Slice } from "../../identifiability/slice/slice.ts";
import { statedParameters } from "../../model/experiment.ts";
import { divide, substitute, symbol, ZERO } from "../../model/expression.ts";
import { formulasOf, parametersOf } from "../../model/model.ts";
import { type Functions, variable } from "../../model/rational-model.ts";
import { remaindersOf } from "../../model/signs.ts";
import type { Assignments, Expression, Model } from "../../model/types.ts";
import { linearHints } from "./hints.ts";
import { experimentsOf, trimmed, withSlots } from "./settings.ts";

export interface StatedReduction {
  readonly original: Model;
  /** With slots, and with the values `scaledTo` put in. */
  readonly model: Model;
  readonly slots: ReadonlyMap<string, string>;
  readonly scaledTo: Slice;
  /** What the parameters that the scalings move now stand for. */
  readonly coordinates: Functions;
  /** By experiment, the same for the states that move and matter there. Each experiment may have a scale of its own. */
  readonly states: ReadonlyMap<string, Functions>;
  /** With experiments: the unknown parameters that are left, and on which an output may depend. */
  readonly effective?: readonly string[];
  /** Functions of those that are likely to be identifiable. */
  readonly hints: readonly RationalFunction[];
}

/** A model without states whose outputs are these formulas, for the functions that take a model. */
export function standIn(formulas: readonly Expression[], known: readonly string[] = []): Model {
  return {
    states: new Map(),
    outputs: new Map(formulas.map((formula, index) => [`#${index}`, formula])),
    inputs: [],
    known,
  };
}

/** Tells whether values leave the equations and the starts without a pole. */
export function regularityTest(model: Model, random: Random): (slice: Slice) => boolean {
  // An output may have a pole at the start whatever the values are, as a share of two empty pools does.
  const ifRegular = (output: Expression, initial: Assignments) => {
    const value = nullAtPole(() => substitute([output], initial));
    return value && isDefinedOn(standIn(value), new Map(), random) ? value : [];
  };
  const atStart = ({ initial, rest, phases: [first] }: Course) => [
    ...substitute([...(rest ?? first.rates).values()], initial),
    ...(rest ? [] : [...first.outputs.values()].flatMap((output) => ifRegular(output, initial))),
  ];
  const formulas = standIn([
    ...formulasOf(model),
    ...experimentsOf(model).flatMap((stated) => atStart(courseOf(model, stated))),
  ]);
  return (slice) => isDefinedOn(formulas, slice, random);
}

export function reduceStated(
  { model: whole, isIdentifiable }: { model: Model; isIdentifiable: boolean },
  random: Random,
): StatedReduction {
  const { nominal: _, ...original } = whole;
  const unscaled = { original, scaledTo: new Map(), coordinates: new Map(), states: new Map(), hints: [] };
  if (!original.experiments) return { ...unscaled, model: original, slots: new Map() };
  const { model: withAll, slots } = withSlots(original);
  const model = trimmed(withAll);
  const unknown = statedParameters(model).filter((name) => !model.known.includes(name));
  const courses = [...model.experiments].map(([name, stated]) => ({
    name,
    course: preparedCourse(model, stated, random).course,
  }));
  const hints = linearHints(
    courses.map(({ course }) => course),
    model.known,
    random,
  );
  if (isIdentifiable) return { ...unscaled, model, slots, effective: unknown, hints };
  const joined = joinedForm(
    courses.map(({ course }) => course),
    model.known,
  );
  const scalings = removableScalings(joined);
  const scaledTo =
    scalings.size === 0
      ? new Map()
      : positiveValues([...scalings.keys()], regularityTest(model, random), random, remaindersOf(model));
  const moved = scaledCoordinates(scalings, scaledTo);
  const meaningOf = (state: string, index: number) =>
    moved.get(copyOf(state, index))?.rename(new Map([[copyOf(state, index), state]])) ?? variable(state);
  const states = courses.map(({ name, course }, index) => {
    const own = [...course.initial.keys()].filter((state) => model.states.has(state));
    return [name, new Map(own.map((state) => [state, meaningOf(state, index)]))] as const;
  });
  const coordinates = restricted(moved, (name) => unknown.includes(name));
  const effective = parametersOf(joined).filter((name) => unknown.includes(name) && !scaledTo.has(name));
  return {
    original,
    model: onSlice(model, scaledTo),
    slots,
    scaledTo,
    coordinates,
    states: new Map(states),
    effective,
    hints: hints.map((f) => f.specialize(scaledTo)).filter((f) => !f.isConstant()),
  };
}

const copyOf = (state: string, index: number) => `#${index} ${state}`;

/**
 * A model with a copy of the states for each course, whose outputs are all that a scaling must leave alone: the true
 * outputs, the times, and each state's rates, start and jumps over that state.
 */
function joinedForm(courses: readonly Course[], known: readonly string[]): Model {
  const formulas = courses.flatMap(({ initial, rest, phases, steady }, index) => {
    const copies = new Map([...initial.keys()].map((state) => [state, symbol(copyOf(state, index))]));
    const changes = [initial, ...(rest ? [rest] : []), ...phases.flatMap(({ jump, rates }) => [jump, rates])];
    const ratios = changes.flatMap((table) => [...table].map(([state, value]) => divide(value, symbol(state))));
    const seen = [...steady.values(), ...phases.flatMap(({ from, outputs }) => [from, ...outputs.values()])];
    return substitute([...ratios, ...seen], copies);
  });
  const states = courses.flatMap(({ initial }, index) =>
    [...initial.keys()].map((state) => [copyOf(state, index), ZERO] as const),
  );
  return {
    ...standIn(formulas, known),
    states: new Map(states),
    inputs: [...new Set(courses.flatMap(({ signals }) => signals))],
  };
}
