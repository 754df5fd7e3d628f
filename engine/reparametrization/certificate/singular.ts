// Where a new model stops being the old one in other names.
import { determinant } from "../../algebra/arithmetic/linear-algebra.ts";
import { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, rational } from "../../algebra/arithmetic/rational.ts";
import { factor } from "../../algebra/polynomial/factor/factor.ts";
import { gcd } from "../../algebra/polynomial/gcd.ts";
import { Polynomial, variablesOf } from "../../algebra/polynomial/polynomial.ts";
import { fractionField, RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { isExponential } from "../../identifiability/local/terms/forms.ts";
import {
  liftedView,
  type RationalView,
  viewAsWritten,
  withTermsOf,
} from "../../identifiability/non-rational/rational-view.ts";
import { Jacobian } from "../../identifiability/points.ts";
import { tidiedFactor } from "../../identifiability/subfield/simplicity.ts";
import { plainVariable, splitIntoBlocks } from "../../identifiability/subfield/subfield.ts";
import { formatExactly } from "../../model/arrange.ts";
import { substitute, symbolsOf, topologicalOrder } from "../../model/expression.ts";
import { formulasOf } from "../../model/model.ts";
import { fromRationalFunction, toRationalFunction, toRationalFunctions } from "../../model/rational.ts";
import { divisorsOf } from "../../model/signs.ts";
import { expandsWithin, termCount } from "../../model/size.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Reparametrization } from "../../result.ts";
import { type Claim, readClaim } from "./certificate.ts";
import { IdentityProver } from "./identity.ts";

/** A determinant costs about its size cubed times the terms of its entries. This much takes up to a tenth of a second. */
const MAX_DETERMINANT_WORK = 10_000;
/** A longer polynomial is slow to factor, and tells a reader nothing either way. */
const MAX_FACTORED_TERMS = 200;
/** Random whole numbers below this make a coincidence between two determinants unlikely. */
const SAMPLE_RANGE = 2 ** 20;

const FRACTIONS = fractionField(QQ);

export interface Places {
  /** Formulas in the old names, irreducible unless they are long. */
  readonly places: readonly Expression[];
  /** False if a Jacobian was too large to find where its rank drops. */
  readonly isComplete: boolean;
  /** The same for the formulas that were given to compare, one list for each. */
  readonly factorsOfListed: readonly (readonly Expression[])[];
}

/** The new model with its `singular` filled in. Either model may have experiments, and terms that are not rational. */
export function withSingular(old: Model, found: Reparametrization): Reparametrization {
  const { singular: _, singularIsPartial: __, ...rest } = found;
  const { places, isComplete } = singularPlaces(readClaim(old, found));
  return {
    ...rest,
    ...(places.length > 0 && { singular: places.map((place) => formatExactly(place)) }),
    ...(!isComplete && { singularIsPartial: true }),
  };
}

/**
 * The poles of the map, the values of the parameters that make the new states dependent, and the poles of the new
 * equations that the old ones do not have.
 */
export function singularPlaces(claim: Claim, listed: readonly Expression[] = []): Places {
  const { old, fresh, parameters, states, constant } = claim;
  const meanings = new Map([...parameters, ...states]);
  const oldDivisors = divisorsOf(formulasOf(old));
  const isOld = new Set(oldDivisors);
  const newDivisors = substitute(divisorsOf(formulasOf(fresh)), meanings).filter((divisor) => !isOld.has(divisor));
  const groups = [[...parameters.values()], [...states.values()], newDivisors, oldDivisors, listed];
  const view = viewOf(groups.flat());
  const remaining = [...view.formulas];
  const [ofParameters, ofStates, ofNew, ofOld, ofListed] = groups.map(({ length }) => remaining.splice(0, length));

  const varying = [...view.terms].filter(([, term]) => symbolsOf([term]).some((name) => old.states.has(name)));
  const oldStates = [...old.states.keys(), ...varying.map(([name]) => name)];
  const newStates = toRationalFunctions(ofStates);
  const collapses = collapsingValues(newStates, oldStates);
  const poles = [...toRationalFunctions(ofParameters), ...newStates].map((f) => f.denominator);
  const ofMap = [...poles, ...collapses.filter((polynomial) => polynomial !== null)].flatMap(factorsOf);

  const written = (factors: readonly Polynomial[]) =>
    factors
      .filter((polynomial) => canVanish(polynomial, view, constant?.name, oldStates))
      .map((polynomial) => withTermsOf(view, fromRationalFunction(RationalFunction.of(polynomial), oldStates)));
  const { short, long } = newPoles(ofNew, ofOld);
  const longAsWritten = (formula: Expression) => [withTermsOf(view, formula)];
  return {
    places: [...new Set([...written([...ofMap, ...short]), ...long.flatMap(longAsWritten)])],
    isComplete: !collapses.includes(null),
    factorsOfListed: ofListed.map((formula) =>
      isShort(formula) ? written(factorsOf(toRationalFunction(formula).numerator)) : longAsWritten(formula),
    ),
  };
}

/** Lifting makes equal terms alike, but the tangents that it puts for angles have poles of their own. */
function viewOf(roots: readonly Expression[]): RationalView {
  const hasAngles = topologicalOrder(roots).some((node) => node.kind === "call" && /^(sin|cos)$/.test(node.name));
  return (!hasAngles && liftedView(roots)) || viewAsWritten(roots);
}

function isShort(formula: Expression): boolean {
  return expandsWithin([formula], MAX_FACTORED_TERMS);
}

/** Most divisors of a new model are old ones in other units. The prover sees that without expanding them. */
function newPoles(divisors: readonly Expression[], oldDivisors: readonly Expression[]) {
  const prover = new IdentityProver();
  const oldParts = new Set(oldDivisors.flatMap((divisor) => prover.factorsAbove(divisor)));
  const parts = [...new Set(divisors.flatMap((divisor) => prover.factorsAbove(divisor)))].filter(
    (part) => !oldParts.has(part),
  );
  const numerators = (formulas: readonly Expression[]) =>
    toRationalFunctions(formulas.filter(isShort)).map((f) => f.numerator);
  const factors = numerators(parts).flatMap(factorsOf);
  const oldNumerators = factors.length > 0 ? numerators([...oldParts]) : [];
  return {
    short: factors.filter((polynomial) => oldNumerators.every((old) => old.divideExactly(polynomial) === null)),
    long: parts.filter((part) => !isShort(part)),
  };
}

/** For each group of new states, a polynomial in the parameters at whose zeros they are dependent. Null if it is too large. */
function collapsingValues(newStates: readonly RationalFunction[], oldStates: readonly string[]): (Polynomial | null)[] {
  const kept = new Set(newStates.map(plainVariable));
  const changed = newStates.filter((f) => !plainVariable(f));
  const others = oldStates.filter((name) => !kept.has(name));
  const random = new Random(1);
  return splitIntoBlocks(changed, others).flatMap(({ unknowns, generators }) => {
    const independent = new Jacobian(unknowns, random).basis(generators);
    const jacobian = independent.map((f) => unknowns.map((name) => f.derivative(name)));
    const states = variablesOf(independent).filter((name) => oldStates.includes(name));
    // What two samples share does not depend on the states, nor on the choice among the minors.
    const [first, second] = [0, 1].map(() => sampledMinors(jacobian, states, random));
    if (!first || !second) return [null];
    return first.map((minor, index) => gcd(minor, second[index]));
  });
}

/** At random values of the states: polynomials whose product is a random combination of the largest minors. */
function sampledMinors(
  jacobian: readonly (readonly RationalFunction[])[],
  states: readonly string[],
  random: Random,
): Polynomial[] | null {
  const draw = () => rational(1 + random.below(SAMPLE_RANGE));
  const values = new Map(states.map((name) => [name, draw()]));
  let rows = jacobian.map((row) => row.map((entry) => entry.specialize(values)));
  const minors: Polynomial[] = [];
  // A row with one entry is a factor of every minor. Taking these out leaves little of a triangular map.
  for (;;) {
    const single = rows.find((row) => row.filter((entry) => !entry.isZero()).length === 1);
    if (!single) break;
    const column = single.findIndex((entry) => !entry.isZero());
    minors.push(single[column].numerator);
    rows = rows.filter((row) => row !== single).map((row) => row.toSpliced(column, 1));
  }
  if (rows.length === 0) return minors;
  const size = rows.length;
  if (size ** 3 * rows.flat().reduce((total, entry) => total + termCount(entry), 0) > MAX_DETERMINANT_WORK) return null;
  const weights = rows.map(() => rows[0].slice(size).map(draw));
  const square = rows.map((row) =>
    weights.map((own, column) => own.reduce((sum, weight, k) => sum.add(row[size + k].scale(weight)), row[column])),
  );
  return [...minors, determinant(FRACTIONS, square).numerator];
}

function factorsOf(polynomial: Polynomial): Polynomial[] {
  if (polynomial.termCount <= 1) return polynomial.variables.map((name) => Polynomial.variable(QQ, name));
  if (polynomial.termCount > MAX_FACTORED_TERMS) return [tidiedFactor(polynomial)];
  return factor(polynomial).factors.map((part) => tidiedFactor(part.factor));
}

/** Not so a number, a sum of exponentials, or a polynomial in real states that has the algebraic constant in it. */
function canVanish(
  { variables, coefficients }: Polynomial,
  { terms }: RationalView,
  constant: string | undefined,
  states: readonly string[],
): boolean {
  const termOf = (name: string) => terms.get(name);
  const isNumber = (name: string) =>
    name === constant || (termOf(name) && symbolsOf([termOf(name) as Expression]).length === 0);
  const isPositive = (name: string) => terms.has(name) && isExponential(termOf(name) as Expression);
  if (variables.every(isNumber)) return false;
  if (variables.every(isPositive) && coefficients.every(({ num }) => num > 0n)) return false;
  return !(variables.some((name) => name === constant) && variables.some((name) => states.includes(name)));
}
