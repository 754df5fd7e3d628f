import { product, subtract, sum, symbol, symbolsOf, ZERO } from "../../model/expression.ts";
import type { Assignments } from "../../model/types.ts";
import type { Course } from "./course.ts";

/** Each one more multiplies the size of the equations. Schedules mostly switch between a few settings. */
const MAX_MOTIONS = 12;

/**
 * One phase that can do all that the course does, at any times: further known inputs blend the rates of its phases and
 * the directions of its jumps, and every output is measured throughout. What is invisible there is so in the course.
 * Null if a jump depends on the states, or there are too many different ones.
 */
export function relaxed(course: Course): Course | null {
  const { initial, signals, phases } = course;
  if (phases.length === 1) return course;
  const states = [...initial.keys()];
  const motions: Assignments[] = [];
  for (const { jump, rates } of phases) {
    const shift = new Map([...jump].map(([name, value]) => [name, subtract(value, symbol(name))]));
    if (symbolsOf(shift.values()).some((name) => initial.has(name) || signals.includes(name))) return null;
    for (const motion of shift.size > 0 ? [shift, rates] : [rates]) {
      if (!motions.some((other) => states.every((name) => other.get(name) === motion.get(name)))) motions.push(motion);
    }
    if (motions.length > MAX_MOTIONS) return null;
  }
  const weights = motions.map((_, index) => `#weight ${index}`);
  const blend = (name: string) =>
    sum(motions.map((motion, index) => product([symbol(weights[index]), motion.get(name) ?? ZERO])));
  const measured = new Set(phases.flatMap(({ outputs }) => [...outputs.values()]));
  const phase = {
    ...phases[0],
    rates: new Map(states.map((name) => [name, blend(name)])),
    outputs: new Map([...measured].map((output, index) => [`${index}`, output])),
  };
  return { ...course, signals: [...signals, ...weights], phases: [phase] };
}
