// The units that a model's equations allow. Nobody states them: they follow from what is added to what.
import { solve } from "../algebra/arithmetic/linear-algebra.ts";
import { QQ, type Rational, rational } from "../algebra/arithmetic/rational.ts";
import { Polynomial, type Term } from "../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../algebra/polynomial/rational-function.ts";
import { substitute } from "./expression.ts";
import { parametersOf } from "./model.ts";
import type { Assignments, Experiment, Model } from "./types.ts";
import { difference, NO_WEIGHT, WeightEquations, type Weights } from "./units/weights.ts";

/** One entry for each base unit, with its power in the unit of every name. A name that it lacks has the power 0. */
export type Units = readonly Weights[];

/** The power of each base unit. */
export type Unit = readonly Rational[];

const TIME = "#time";
/** An output may have the name of a state. */
const outputKey = (name: string) => `#output ${name}`;

/**
 * As many independent base units as the model allows, time and the outputs included. The names in `dimensionless` have
 * none. A change of these units takes a fibre to a fibre, so the identifiable field has homogeneous generators.
 */
export function unitsOf(model: Model, dimensionless: Iterable<string> = []): Units {
  const equations = new WeightEquations();
  const plain = new Set(dimensionless);
  const weightOf = (name: string) => (plain.has(name) ? NO_WEIGHT : equations.unknown(name));
  if (!model.experiments) requireForm(equations, model, weightOf);
  else if (model.states.has("t")) equations.requireEqual(weightOf("t"), weightOf(TIME));
  const signals = new Set([...model.states.keys(), ...model.inputs, ...(model.unknownInputs ?? [])]);
  for (const name of model.outputs.keys()) signals.add(outputKey(name));
  // Only the parameters and time tie the experiments together. The names of the signals mean those of the first.
  for (const [index, experiment] of [...(model.experiments?.values() ?? [])].entries()) {
    const own = (name: string) => (name === "t" ? TIME : index > 0 && signals.has(name) ? `#${index} ${name}` : name);
    requireExperiment(equations, model, experiment, (name) => weightOf(own(name)));
  }
  return equations.solutions();
}

/** The scalings of states and unknown parameters that change no output (Hubert and Labahn). */
export function scalingSymmetries(model: Model): Units {
  return unitsOf(model, [TIME, ...[...model.outputs.keys()].map(outputKey), ...model.inputs, ...model.known]);
}

function requireForm(
  equations: WeightEquations,
  { states, outputs }: Model,
  weightOf: (name: string) => Weights,
): void {
  const time = weightOf(TIME);
  const found = equations.weigh([...states.values(), ...outputs.values()], weightOf);
  const rates = [...states.keys()].map((name) => difference(weightOf(name), time));
  const wanted = [...rates, ...[...outputs.keys()].map((name) => weightOf(outputKey(name)))];
  for (const [index, weight] of wanted.entries()) equations.requireEqual(found[index], weight);
}

function requireExperiment(
  equations: WeightEquations,
  model: Model,
  { initial, set, observe, rest, events, start, steady = [] }: Experiment,
  weightOf: (name: string) => Weights,
): void {
  const changes = [...(rest ? [rest] : []), ...events.map((event) => event.set)];
  // A setting that holds throughout is put in, so that a zero takes its terms out.
  const lasting = new Map([...set].filter(([name]) => !changes.some((change) => change.has(name))));
  const withSettings = (table: Assignments) => {
    const values = substitute([...table.values()], lasting);
    return new Map([...table.keys()].map((name, index) => [name, values[index]]));
  };
  const measured = new Map([...model.outputs].filter(([name]) => observe.includes(name) || steady.includes(name)));
  requireForm(equations, { ...model, states: withSettings(model.states), outputs: withSettings(measured) }, weightOf);
  const times = [...events.map(({ at }) => at), ...(start ? [start] : [])].map((at) => new Map([[TIME, at]]));
  for (const table of [initial, set, ...changes, ...times].map(withSettings)) {
    const found = equations.weigh([...table.values()], weightOf);
    for (const [index, name] of [...table.keys()].entries()) equations.requireEqual(found[index], weightOf(name));
  }
}

function unitOfMonomial(names: readonly string[], exponents: readonly number[], units: Units): Unit {
  return units.map((base) =>
    exponents.reduce((total, exponent, column) => {
      const weight = exponent !== 0 && base.get(names[column]);
      return weight ? QQ.add(total, QQ.mul(rational(exponent), weight)) : total;
    }, QQ.zero),
  );
}

/** The polynomial as a sum of parts with one unit each, the shortest first. */
function partsByUnit(polynomial: Polynomial, units: Units): Polynomial[] {
  const parts = new Map<string, Term<Rational>[]>();
  for (const term of polynomial.terms()) {
    const key = unitOfMonomial(polynomial.variables, term.exponents, units).map(QQ.format).join();
    if (!parts.get(key)?.push(term)) parts.set(key, [term]);
  }
  if (parts.size < 2) return [polynomial];
  return [...parts.values()]
    .sort((a, b) => a.length - b.length)
    .map((terms) => Polynomial.fromTerms(QQ, polynomial.variables, terms));
}

/** Whether the function adds only quantities of the same unit. */
export function isHomogeneous({ numerator, denominator }: RationalFunction, units: Units): boolean {
  return [numerator, denominator].every((part) => part.termCount < 2 || partsByUnit(part, units).length === 1);
}

/**
 * Homogeneous functions of which f is made: each part of its numerator and denominator, over the shortest part of the
 * denominator. If f is identifiable or observable, so are they. A homogeneous f gives itself alone, and a number nothing.
 */
export function homogeneousParts(f: RationalFunction, units: Units): RationalFunction[] {
  const above = partsByUnit(f.numerator, units);
  const [divisor, ...below] = partsByUnit(f.denominator, units);
  const parts =
    above.length + below.length === 1 ? [f] : [...above, ...below].map((part) => RationalFunction.of(part, divisor));
  return parts.filter((part) => !part.isConstant());
}

/** Null if the function is zero, or not homogeneous. */
export function unitOf(f: RationalFunction, units: Units): Unit | null {
  if (f.isZero() || !isHomogeneous(f, units)) return null;
  const [above, below] = [f.numerator, f.denominator].map((part) =>
    unitOfMonomial(part.variables, part.terms()[0].exponents, units),
  );
  return above.map((power, index) => QQ.sub(power, below[index]));
}

/**
 * The unit as a modeller would give it, such as `1/time` or `[y]/([u]*time)`: in those of time, the outputs, the inputs
 * and the known parameters, and only then in those of other names. `1` is no unit. Null if it cannot be written so.
 */
export function formatUnit(unit: Unit, model: Model, units: Units): string | null {
  const names = [...model.inputs, ...model.known, ...model.states.keys(), ...parametersOf(model)];
  const bases = [
    [TIME, "time"],
    ...[...model.outputs.keys()].map((name) => [outputKey(name), `[${name}]`]),
    ...names.map((name) => [name, `[${name}]`]),
  ];
  const matrix = units.map((base) => bases.map(([key]) => base.get(key) ?? QQ.zero));
  const powers = solve(QQ, matrix, unit);
  if (!powers) return null;
  const factors = (sign: bigint) =>
    powers.flatMap(({ num, den }, index) => {
      const power = den === 1n ? `^${num * sign}` : `^(${num * sign}/${den})`;
      return num * sign > 0n ? bases[index][1] + (power === "^1" ? "" : power) : [];
    });
  // Time goes last, as in mg/(l*h).
  const [above, below] = [1n, -1n].map((sign) =>
    factors(sign).sort((a, b) => Number(a[0] !== "[") - Number(b[0] !== "[")),
  );
  const top = above.join("*") || "1";
  return below.length === 0 ? top : `${top}/${below.length > 1 ? `(${below.join("*")})` : below[0]}`;
}
