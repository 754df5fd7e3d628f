// The exact reductions that the global stages and the certificate share.
import type { Random } from "../../../algebra/arithmetic/random.ts";
import type { Assignments, Experiment, Model } from "../../../model/types.ts";
import { type Course, courseOf, cutCourse, substituteIn } from "../../experiments/course.ts";
import { type ReducedCourse, restOf, startedFrom, withoutConstants } from "../../experiments/reduce.ts";
import { type SteadyState, steadyState } from "../../experiments/steady-state.ts";
import { holdsAny } from "./windows.ts";

/** Hears of each steady state that is put in. */
type OnSteadyState = (rates: Assignments, values: Assignments) => void;

/** The steady state in which a course of one phase ends. Null if it has more, or something in it varies in time. */
export function finalState(course: Course, random: Random): (SteadyState & { rates: Assignments }) | null {
  // States that only the time courses need may have no steady state.
  const unobserved = course.phases.map((phase) => ({ ...phase, outputs: new Map() }));
  const { phases, rest, initial, signals } = cutCourse({ ...course, phases: unobserved });
  const rates = new Map([...phases[0].rates].filter(([name]) => name !== "t"));
  if (rest || phases.length > 1 || holdsAny(rates, ["t", ...signals]) || holdsAny(initial, signals)) return null;
  const found = steadyState(rates, new Map([...initial].filter(([name]) => name !== "t")), random);
  return found && { ...found, rates };
}

/** With a rest as a start, and readouts at steady state as formulas, where those are rational in the parameters. */
export function withSteadyStates(whole: Course, random: Random, onSteadyState?: OnSteadyState): Course {
  let course = cutCourse(whole);
  const rest = course.rest && restOf(course, random);
  if (course.rest && rest?.unknowns.length === 0) {
    onSteadyState?.(course.rest, rest.values);
    course = startedFrom(course, rest.values);
  }
  if (course.steady.size === 0) return course;
  const final = finalState(course, random);
  if (final?.unknowns.length !== 0) return course;
  onSteadyState?.(final.rates, final.values);
  return cutCourse({ ...course, steady: substituteIn(course.steady, final.values) });
}

export function preparedCourse(model: Model, experiment: Experiment, random: Random): ReducedCourse {
  return withoutConstants(withSteadyStates(courseOf(model, experiment), random), random);
}
