import type { Random } from "../../algebra/arithmetic/random.ts";
import { InputError } from "../../errors.ts";
import { symbolsOf } from "../../model/expression.ts";
import type { Assignments } from "../../model/types.ts";
import { afterJump, type Course, cutCourse, restricted, substituteIn, withoutStates } from "./course.ts";
import { constantStates, linearRelations, motionOf } from "./invariants.ts";
import { type SteadyState, steadyState } from "./steady-state.ts";

export interface ReducedCourse {
  /** It gives the same outputs. */
  readonly course: Course;
  /** The formula that each replaced state equals at all times. States that no output needs are just left out. */
  readonly replaced: Assignments;
}

/** Without the states that stay zero or constant, and those that no output needs. Throws DivisionByZero. */
export function withoutConstants(whole: Course, random: Random, zeros?: Assignments): ReducedCourse {
  const course = cutCourse(whole);
  const replaced = constantStates(motionOf(course), random, zeros);
  return { course: replaced.size === 0 ? course : cutCourse(withoutStates(course, replaced)), replaced };
}

/** Without one state for each linear relation. Throws DivisionByZero. */
export function withoutRelations(course: Course, random: Random): ReducedCourse {
  const replaced = linearRelations(motionOf(course), random);
  return { course: cutCourse(withoutStates(course, replaced)), replaced };
}

/** The steady state of a course's rest: see steadyState. Throws InputError if a rate there varies in time. */
export function restOf({ initial, rest, signals }: Course, random: Random): SteadyState | null {
  const rates = rest ?? new Map();
  const varying = symbolsOf(rates.values()).find((name) => name === "t" || signals.includes(name));
  if (varying) throw new InputError("invalid", `there is no steady state: ${varying} varies during the rest`);
  return steadyState(
    rates,
    restricted(initial, (name) => rates.has(name)),
    random,
  );
}

/** The course that starts from these values of its resting states, with no rest. Throws DivisionByZero. */
export function startedFrom(course: Course, values: Assignments): Course {
  const [first] = course.phases;
  const initial = afterJump(new Map([...course.initial, ...values]), first.jump);
  return { ...course, initial, rest: null, phases: course.phases.with(0, { ...first, jump: new Map() }) };
}

/**
 * All the reductions in turn. The rest becomes a start if its steady state is rational in the parameters, and
 * otherwise stays in the course. Throws InputError and DivisionByZero.
 */
export function reduceCourse(whole: Course, random: Random): ReducedCourse & { readonly rest: SteadyState | null } {
  const cut = cutCourse(whole);
  const rest = cut.rest && restOf(cut, random);
  const constants = withoutConstants(rest?.unknowns.length === 0 ? startedFrom(cut, rest.values) : cut, random);
  const { course, replaced } = withoutRelations(constants.course, random);
  return { course, replaced: new Map([...substituteIn(constants.replaced, replaced), ...replaced]), rest };
}
