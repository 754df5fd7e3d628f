// Relations among the states that hold at the start, and that the equations keep. They are found at random points.
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { reconstructRational } from "../../algebra/arithmetic/reconstruction.ts";
import { interpolateRationalFunctions } from "../../algebra/polynomial/interpolation/interpolate.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { product, subtract, sum, symbol, symbolsOf, ZERO } from "../../model/expression.ts";
import { fromRationalFunction } from "../../model/rational.ts";
import type { Assignments, Expression } from "../../model/types.ts";
import { AffineSpace } from "./affine-space.ts";
import { type Course, restricted } from "./course.ts";
import { type Dual, FunctionTables, randomValues, Slopes } from "./slopes.ts";
import { TermNames } from "./term-names.ts";

/** The coefficients of conserved totals are numbers or ratios of volumes, which take few points to interpolate. */
const MAX_EVALUATIONS = 2000;
/** A point costs the cube of the states. */
const MAX_WORK = 2e8;

/** States with their initial values, and the ways in which they can change. */
export interface Motion {
  readonly initial: Assignments;
  /** Tables of rates, or of the differences that a jump makes. A state that a table lacks does not change by it. */
  readonly changes: readonly Assignments[];
  readonly signals: readonly string[];
}

export function motionOf({ initial, rest, phases, signals }: Course): Motion {
  const differences = (jump: Assignments) => new Map([...jump].map(([name, to]) => [name, subtract(to, symbol(name))]));
  const changes = phases.flatMap(({ jump, rates }) => [differences(jump), rates]);
  return { initial, changes: rest ? [rest, ...changes] : changes, signals };
}

/**
 * The largest set of states that keep their initial values, whatever the others do, with those values.
 * `zeros` gives for some states a formula that is known to vanish, though not identically: a rate at rest.
 */
export function constantStates(
  motion: Motion,
  random: Random,
  zeros: Assignments = new Map(),
): Map<string, Expression> {
  const { initial, signals } = motion;
  const isSignal = (name: string) => signals.includes(name);
  const isFixed = (value: Expression) => signals.length === 0 || !symbolsOf([value]).some(isSignal);
  const constant = restricted(initial, (name) => isFixed(initial.get(name) as Expression));
  const changes = motion.changes.flatMap((table) => [...table].filter(([name]) => constant.has(name)));
  // A second prime goes over what the first leaves, since one may divide a coefficient.
  for (let primes = 0; primes < 2 && constant.size > 0; primes++) {
    const functions = new FunctionTables(randomPrimeField(random), random);
    const free = randomValues(functions.field, random);
    const valuesOf = (table: Assignments) => {
      const { values } = new Slopes([...table.values()], functions).at(free);
      return new Map([...table.keys()].map((name, index) => [name, values[index]]));
    };
    const [start, vanishing] = [valuesOf(constant), valuesOf(restricted(zeros, (name) => constant.has(name)))];
    const open = changes.filter(([name]) => constant.has(name));
    const roots = open.map(([, change]) => change);
    const program = new Slopes(roots, functions);
    for (let size = -1; size !== constant.size; ) {
      size = constant.size;
      const { values, hasPole } = program.at((name) =>
        constant.has(name) ? [start.get(name) as number, 0] : free(name),
      );
      open.forEach(([name], index) => {
        if (values[index] !== 0 && values[index] !== vanishing.get(name)) constant.delete(name);
      });
      if (hasPole && size === constant.size) constant.clear();
    }
  }
  return constant;
}

/**
 * The linear relations that hold along the motion, such as conserved totals. Each gives one of the later states as a
 * formula in earlier ones that have no formula. Its coefficients may hold parameters. Relations whose coefficients are
 * too large to find are left out.
 */
export function linearRelations({ initial, changes, signals }: Motion, random: Random): Map<string, Expression> {
  const states = [...initial.keys()].sort((a, b) => Number(b === "t") - Number(a === "t"));
  if (states.length === 0 || symbolsOf(initial.values()).some((name) => signals.includes(name))) return new Map();
  const names = new TermNames();
  const start = names.lift(states.map((name) => initial.get(name) as Expression));
  const fields = changes.map((table) => names.lift(states.map((name) => table.get(name) ?? ZERO)));
  const moves = (name: string) => initial.has(name) || signals.includes(name);
  const variables = symbolsOf([...start, ...fields.flat()]).filter(
    (name) => !symbolsOf([names.restore(symbol(name))]).some(moves),
  );

  /** The directions of the smallest invariant affine space around the start, at some values of the variables. */
  const sampler = (field: PrimeField) => {
    const functions = new FunctionTables(field, random);
    const [origin, ...programs] = [start, ...fields].map((roots) => new Slopes(roots, functions));
    return (point: readonly number[]) => {
      const given = new Map(variables.map((name, index): [string, Dual] => [name, [point[index], 0]]));
      const named = (name: string): Dual => given.get(name) ?? [field.random(random), 0];
      const space = new AffineSpace(field, origin.at(named).values, random);
      space.close((x) => {
        for (const [index, name] of states.entries()) given.set(name, [x[index], 0]);
        const total = states.map(() => 0);
        for (const program of programs) {
          const weight = field.random(random);
          const { values } = program.at(named);
          for (const [index, value] of values.entries())
            total[index] = field.add(total[index], field.mul(weight, value));
        }
        return total;
      });
      return space.directions;
    };
  };
  const [first, second] = [0, 1].map(() => {
    const field = randomPrimeField(random);
    return sampler(field)(variables.map(() => field.random(random)));
  });
  const found = first.rank >= second.rank ? first : second;
  const { pivots } = found;
  const dependent = [...states.keys()].filter((column) => !pivots.includes(column));
  const rows = found.reducedRows();
  const entries = dependent.flatMap((column) => rows.flatMap((row, r) => (row[column] === 0 ? [] : [{ r, column }])));
  const evaluate = (field: PrimeField, points: number[][]) =>
    points.map(sampler(field)).map((space) => {
      const reduced = space.reducedRows();
      return `${space.pivots}` === `${pivots}` ? entries.map(({ r, column }) => reduced[r][column]) : null;
    });
  // Most coefficients are small numbers, which the two samples show.
  const other = found === first ? second : first;
  const otherRows = `${other.pivots}` === `${pivots}` ? other.reducedRows() : null;
  const numbers = entries.map(({ r, column }) => {
    const value = reconstructRational(BigInt(rows[r][column]), BigInt(found.field.prime));
    return value && other.field.fromRational(value) === otherRows?.[r][column]
      ? RationalFunction.constant(QQ, value)
      : null;
  });
  const only = [...numbers.keys()].filter((index) => !numbers[index]);
  const maxEvaluations = Math.min(MAX_EVALUATIONS, Math.floor(MAX_WORK / states.length ** 3));
  const box = { variables, count: entries.length, evaluate };
  const formulas = only.length > 0 ? interpolateRationalFunctions(box, random, { only, maxEvaluations }) : [];
  const coefficients = numbers.map((value, index) => value ?? formulas[index]);

  const startOf = (column: number) => initial.get(states[column]) as Expression;
  const relations = new Map<string, Expression>();
  for (const column of dependent) {
    const terms = entries.flatMap((entry, index) => {
      if (entry.column !== column) return [];
      const [coefficient, pivot] = [coefficients[index], pivots[entry.r]];
      const moved = subtract(symbol(states[pivot]), startOf(pivot));
      return [coefficient && product([names.restore(fromRationalFunction(coefficient)), moved])];
    });
    if (terms.every((term) => term !== null)) relations.set(states[column], sum([startOf(column), ...terms]));
  }
  return relations;
}
