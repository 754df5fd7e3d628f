// Smaller models that give the same experiments, without the states that these leave constant or tie to others.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { type Course, courseOf, cutCourse, restricted } from "../../identifiability/experiments/course.ts";
import {
  type ReducedCourse,
  restOf,
  withoutConstants,
  withoutRelations,
} from "../../identifiability/experiments/reduce.ts";
import { restrictExperiment } from "../../model/experiment.ts";
import { symbolsOf, ZERO } from "../../model/expression.ts";
import { namesOf, substituteInModel } from "../../model/model.ts";
import { mapValues } from "../../model/rational-model.ts";
import type { Expression, Model } from "../../model/types.ts";
import { experimentsOf, mapExperiments, trimmed, withCommonSettings } from "./settings.ts";

/** The closest to the modeller's own come first. */
export function variantsOf(model: Model, random: Random): Model[] {
  const base = withCommonSettings(model, (value) => value === ZERO);
  const starts = [base, ...(withRestsSolved(base, random) ?? [])].map((start) =>
    withoutStates(start, withoutConstants, random),
  );
  const tied = starts.map((start) =>
    withoutStates(start, (course) => withoutRelations(withoutConstants(course, random).course, random), random),
  );
  return [...new Set([...starts, ...tied])];
}

/** With each rest that is rational in the parameters as a start. Null if there is none. */
function withRestsSolved(model: Model, random: Random): [Model] | null {
  let isChanged = false;
  const solved = mapExperiments(model, (experiment) => {
    const rest = experiment.rest && restOf(cutCourse(courseOf(model, experiment)), random);
    if (rest?.unknowns.length !== 0) return experiment;
    isChanged = true;
    return {
      ...experiment,
      rest: null,
      initial: new Map([...experiment.initial, ...restricted(rest.values, (name) => model.states.has(name))]),
    };
  });
  return isChanged ? [trimmed(solved)] : null;
}

/** Takes out the states for which `reduce` finds the same formula in every experiment that needs them. */
function withoutStates(model: Model, reduce: (course: Course, random: Random) => ReducedCourse, random: Random): Model {
  const names = namesOf(model);
  const found = experimentsOf(model).map((experiment) => {
    const course = cutCourse(courseOf(model, experiment));
    return { needed: course.initial, replaced: reduce(course, random).replaced };
  });
  const isCommon = ([state, value]: [string, Expression]) =>
    state !== "t" &&
    model.states.has(state) &&
    symbolsOf([value]).every((name) => names.has(name)) &&
    found.every(({ needed, replaced }) => !needed.has(state) || replaced.get(state) === value);
  const common = new Map([...new Map(found.flatMap(({ replaced }) => [...replaced]))].filter(isCommon));
  if (common.size === 0) return model;
  const others = new Set([...names].filter((name) => !common.has(name)));
  try {
    const smaller = trimmed(
      substituteInModel(
        {
          ...mapExperiments(model, (stated) => restrictExperiment(stated, others)),
          states: restricted(model.states, (name) => others.has(name)),
        },
        common,
      ),
    );
    // An ordinary model has a state, so where nothing moves the states stay, and stand still.
    return smaller.states.size > 0 ? smaller : trimmed({ ...model, states: mapValues(model.states, () => ZERO) });
  } catch (error) {
    if (error instanceof DivisionByZero) return model;
    throw error;
  }
}
