// Values modulo a prime for the unknowns of steady states that are not rational in the parameters.
import { solve } from "../../algebra/arithmetic/linear-algebra.ts";
import type { PrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { modularBasis } from "../../algebra/groebner/modular.ts";
import { leadingTerm } from "../../algebra/groebner/order.ts";
import { normalForms } from "../../algebra/groebner/quotient.ts";
import { isZeroDimensional } from "../../algebra/groebner/staircase.ts";
import { splitEqualDegree } from "../../algebra/polynomial/factor/modular.ts";
import { Polynomial, variablesOf } from "../../algebra/polynomial/polynomial.ts";
import { UnivariateRing } from "../../algebra/polynomial/univariate.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { differentiate, number, product, sum, symbol, symbolsOf } from "../../model/expression.ts";
import type { Expression } from "../../model/types.ts";
import { expandAt } from "./expand.ts";
import type { ImplicitState } from "./piece.ts";
import { Slopes, type Values } from "./slopes.ts";

/** About half a second for each basis. Steady states of published networks take a few milliseconds. */
const MAX_WORK = 1e8;
const MAX_SOLUTIONS = 200;

/** The derivatives of the expressions by each name, one row for a name. */
function derivatives(program: Slopes, names: readonly string[], value: Values["value"]): number[][] {
  return names.map((by) => program.at((name) => [value(name), Number(name === by)]).slopes);
}

/** Whether the values solve the equations, and the solution moves smoothly with the parameters. */
export function isSimpleRoot({ unknowns, equations, nonzero }: ImplicitState, { functions, value }: Values): boolean {
  const program = new Slopes(equations, functions);
  const [residues, states] = [program, new Slopes(nonzero, functions)].map((each) =>
    each.at((name) => [value(name), 0]),
  );
  if (residues.hasPole || states.hasPole || residues.values.some(Boolean) || states.values.includes(0)) return false;
  const space = new RowSpace(functions.field, equations.length);
  return derivatives(program, unknowns, value).every((row) => space.add(row));
}

/**
 * Keeps the unknowns at their random values, and solves for some of the `free` parameters instead, in which all the
 * equations are linear. That needs no root, and allows terms that are not rational. Null if there are too few,
 * or if the steady states would have to agree somewhere.
 */
export function solveForParameters(
  states: readonly ImplicitState[],
  free: (name: string) => boolean,
  { functions, value }: Values,
  random: Random,
): Map<string, number> | null {
  const { field } = functions;
  const equations = states.flatMap((state) => state.equations);
  const keys = states.flatMap((state) => [...state.shared.keys()]);
  if (new Set(keys).size < keys.length) return null;
  const unknowns = new Set(states.flatMap((state) => state.unknowns));
  const program = new Slopes(equations, functions);
  const residues = program.at((name) => [value(name), 0]);
  const chosen = new Map<string, number[]>();
  const space = new RowSpace(field, equations.length);
  for (const candidate of symbolsOf(equations).filter((name) => free(name) && !unknowns.has(name))) {
    const [column] = derivatives(program, [candidate], value);
    if (space.contains(column)) continue;
    const step = new Map([...chosen.keys(), candidate].map((name) => [name, field.random(random)]));
    const [here, there] = [0, 1].map((distance) =>
      program.at((name) => [field.add(value(name), distance * (step.get(name) ?? 0)), step.get(name) ?? 0]),
    );
    if (here.slopes.every((slope, index) => slope === there.slopes[index]) && space.add(column))
      chosen.set(candidate, column);
  }
  const matrix = equations.map((_, row) => [...chosen.values()].map((column) => column[row]));
  const steps = solve(field, matrix, residues.values);
  if (!steps) return null;
  const solved = new Map([...chosen.keys()].map((name, index) => [name, field.sub(value(name), steps[index])]));
  const moved = { functions, value: (name: string) => solved.get(name) ?? value(name) };
  return states.every((state) => isSimpleRoot(state, moved)) ? solved : null;
}

/**
 * The solutions that lie in the prime field, by a Gröbner basis. Other parameter values may have more. Null if none
 * would: the equations are too large, are not rational in the unknowns, or do not have finitely many solutions.
 */
export function solveForUnknowns(state: ImplicitState, values: Values, random: Random): Map<string, number>[] | null {
  const { field } = values.functions;
  const polynomials = polynomialsOf(state, values);
  if (!polynomials) return null;
  const variables = [
    ...new Set([
      ...polynomials.flatMap((p) => p.variables).filter((name) => !state.unknowns.includes(name)),
      ...state.unknowns,
    ]),
  ];
  const options = { variables, maxWork: MAX_WORK };
  const variable = (name: string) => Polynomial.variable(field, name);
  try {
    const basis = modularBasis(polynomials, field, options);
    const leads = basis.map((element) => leadingTerm(element, options).exponents);
    if (basis.some((element) => element.isConstant()) || !isZeroDimensional(leads, variables.length)) return null;
    const form = Polynomial.sum(
      field,
      state.unknowns.map((name) => variable(name).scale(field.random(random))),
    );
    const minimal = minimalPolynomial(form, (p) => normalForms([p], basis, field, options)[0], variables, field);
    return rootsOf(minimal, field, random).flatMap((root) => {
      const point = modularBasis([...basis, form.sub(Polynomial.constant(field, root))], field, options);
      const coordinates = normalForms(state.unknowns.map(variable), point, field, options);
      return coordinates.every((c) => c.isConstant())
        ? [new Map(state.unknowns.map((name, i) => [name, coordinates[i].constantTerm()]))]
        : [];
    });
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return null;
    throw error;
  }
}

/**
 * Proves that the readouts do not change along the direction at any root, in the prime field or not: the equations
 * have roots, but none once their derivatives are added and a readout's derivative must not vanish.
 */
export function isInvisibleAtAllRoots(
  states: readonly ImplicitState[],
  readouts: readonly Expression[],
  direction: ReadonlyMap<string, number>,
  values: Values,
  random: Random,
): boolean {
  const { field } = values.functions;
  const unknowns = states.flatMap((state) => state.unknowns);
  const equations = states.flatMap((state) => state.equations);
  const nonzero = states.flatMap((state) => state.nonzero);
  const changes = unknowns.map((name) => `#change of ${name}`);
  const speeds = new Map([...direction].map(([name, speed]) => [name, number(speed)]));
  for (const [index, name] of unknowns.entries()) speeds.set(name, symbol(changes[index]));
  const readout = sum(readouts.map((each) => product([number(field.random(random)), each])));
  const [seen, ...linearised] = differentiate([readout, ...equations], speeds);
  const hasRoot = (system: Omit<ImplicitState, "shared">) => {
    const polynomials = polynomialsOf(system, values);
    if (!polynomials) throw new WorkLimitExceeded("a steady state");
    const basis = modularBasis(polynomials, field, { variables: variablesOf(polynomials), maxWork: MAX_WORK });
    return !basis.some((element) => element.isConstant());
  };
  try {
    const changing = {
      unknowns: [...unknowns, ...changes],
      equations: [...equations, ...linearised],
      nonzero: [...nonzero, seen],
    };
    return !hasRoot(changing) && hasRoot({ unknowns, equations, nonzero });
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return false;
    throw error;
  }
}

/** The equations' numerators, and one more with a variable of its own for each polynomial that must not vanish. */
function polynomialsOf({ unknowns, equations, nonzero }: Omit<ImplicitState, "shared">, values: Values) {
  const { field } = values.functions;
  const fractions = expandAt([...equations, ...nonzero], unknowns, values);
  if (!fractions) return null;
  const numerators = fractions.map((f) => f.numerator);
  const avoided = [...numerators.slice(equations.length), ...fractions.map((f) => f.denominator)];
  const distinct = new Map(avoided.filter((p) => p.isZero() || !p.isConstant()).map((p) => [`${p}`, p]));
  const inverses = [...distinct.values()].map((p, index) =>
    p.mul(Polynomial.variable(field, `#inverse${index}`)).sub(Polynomial.one(field)),
  );
  return [...numerators.slice(0, equations.length), ...inverses].filter((p) => !p.isZero());
}

/** From the first linear relation among the reduced powers. The lowest coefficient comes first. */
function minimalPolynomial(
  form: Polynomial<number>,
  reduce: (p: Polynomial<number>) => Polynomial<number>,
  variables: readonly string[],
  field: PrimeField,
): number[] {
  const columns = new Map<string, number>();
  const space = new RowSpace(field, 2 * MAX_SOLUTIONS + 1);
  for (let degree = 0, power = Polynomial.one(field); ; degree++, power = reduce(power.mul(form))) {
    const row = new Int32Array(space.width);
    for (const { exponents, coefficient } of power.terms(variables)) {
      if (!columns.has(`${exponents}`)) columns.set(`${exponents}`, columns.size);
      if (columns.size > MAX_SOLUTIONS) throw new WorkLimitExceeded("a steady state");
      row[columns.get(`${exponents}`) as number] = coefficient;
    }
    row[MAX_SOLUTIONS + degree] = 1;
    const rest = space.reduce(row);
    if (rest.findIndex(Boolean) >= MAX_SOLUTIONS) return rest.slice(MAX_SOLUTIONS, MAX_SOLUTIONS + degree + 1);
    space.add(row);
  }
}

function rootsOf(monic: readonly number[], field: PrimeField, random: Random): number[] {
  const ring = new UnivariateRing(field);
  const product = ring.gcd(monic, ring.sub(ring.powMod(ring.x, field.prime, monic), ring.x));
  return product.length === 1
    ? []
    : splitEqualDegree(field, { degree: 1, product }, random).map(([constant]) => field.neg(constant));
}
