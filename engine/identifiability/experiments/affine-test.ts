import { symbol } from "../../model/expression.ts";
import type { Assignments, Expression } from "../../model/types.ts";
import { AffineSpace } from "./affine-space.ts";
import type { Course } from "./course.ts";
import { type Directions, type Knowledge, randomDirection } from "./knowledge.ts";
import { type Dual, Slopes } from "./slopes.ts";

/**
 * Proves that no output changes along the directions, whenever the events happen. The states and their derivatives
 * along one random direction obey an ODE together. Its solution stays in the smallest invariant affine space around its
 * start, so it is enough that the outputs' derivatives vanish on that space. This finds the parameters that have no
 * effect, scalings, and every symmetry that moves the states linearly. False means only that it found no proof.
 */
export function isAffinelyInvisible(
  course: Course,
  directions: Directions,
  { point, field, random }: Knowledge,
): boolean {
  const direction = randomDirection(field, directions, random);
  const states = [...course.initial.keys()];
  const count = states.length;
  const positions = new Map(states.map((name, position) => [name, position]));
  const evaluator = (table: Assignments, more: Iterable<Expression> = []) => {
    const program = new Slopes([...states.map((name) => table.get(name) ?? symbol(name)), ...more], point.functions);
    return (z: readonly number[]) => {
      const { values, slopes, hasPole } = program.at((name): Dual => {
        const position = positions.get(name);
        if (position !== undefined) return [z[position], z[count + position]];
        return course.signals.includes(name)
          ? [field.random(random), 0]
          : [point.value(name), direction.get(name) ?? 0];
      });
      return {
        z: [...values.slice(0, count), ...slopes.slice(0, count)],
        changes: slopes.slice(count).some(Boolean),
        hasPole,
      };
    };
  };

  const start = evaluator(
    course.initial,
    course.phases.map(({ from }) => from),
  )([]);
  if (start.hasPole || start.changes) return false;
  let space: AffineSpace | null = new AffineSpace(field, start.z, random);
  for (const { jump, rates, outputs } of course.phases) {
    if (jump.size > 0) {
      const jumped = evaluator(jump);
      space = space.image((z) => {
        const after = jumped(z);
        return after.hasPole ? null : after.z;
      });
    }
    const moved = evaluator(rates, outputs.values());
    // A pole on the way does no harm: only the last space counts, and it is checked at the last point.
    let endsAtPole = false;
    const isInvisible = space?.close((z) => {
      const found = moved(z);
      endsAtPole = found.hasPole;
      return found.changes && !found.hasPole ? null : found.z;
    });
    if (!space || !isInvisible || endsAtPole) return false;
  }
  return true;
}
