// The exact check of a new model. It knows nothing of how the model was found.
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { splitByDegree, splitEqualDegree } from "../../algebra/polynomial/factor/modular.ts";
import { randomPoint, reduceModulo } from "../../algebra/polynomial/modular.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { nullAtPole } from "../../identifiability/local/tangent.ts";
import { Jacobian, type Point } from "../../identifiability/points.ts";
import { differentiate, evaluate, isRational, substitute, symbol, symbolsOf } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import { namesOf, parametersOf, rightSidesOf } from "../../model/model.ts";
import { parseExpression } from "../../model/parse.ts";
import { parseRationalFunction, toRationalFunctions } from "../../model/rational.ts";
import type { Assignments, Expression, Model } from "../../model/types.ts";
import type { Formulas, Reparametrization } from "../../result.ts";
import { IdentityProver } from "./identity.ts";

/** One good point is a proof. A random point is bad with a probability of about the degree over 2^30. */
const POINTS_TRIED = 3;
/** The search for a prime in which the constant exists takes about as many tries as its degree. */
const MAX_CONSTANT_DEGREE = 64;

export { CERTIFIED, OBSTRUCTED } from "./claims.ts";

/** That `fresh` is `old` in other names, each of which is given in the old ones. */
export interface Claim {
  readonly old: Model;
  readonly fresh: Model;
  readonly parameters: Assignments;
  readonly states: Assignments;
  readonly constant?: { readonly name: string; readonly polynomial: Polynomial };
}

export function parseFormulas(formulas: Formulas): Map<string, Expression> {
  return new Map(Object.entries(formulas).map(([name, text]) => [name, parseExpression(text)]));
}

export function readClaim(old: Model, { model, parameters, states, constant }: Reparametrization): Claim {
  return {
    old,
    fresh: modelFromJson(model),
    parameters: parseFormulas(parameters),
    states: parseFormulas(states),
    constant: constant && { name: constant.name, polynomial: parseRationalFunction(constant.polynomial).numerator },
  };
}

/** Checks the text that the user gets, so that a fault of the printer is caught too. */
export function certificateFailure(old: Model, found: Reparametrization, random: Random): string | null {
  return claimFailure(readClaim(old, found), random);
}

/** What does not hold, or null if all of CERTIFIED does. */
export function claimFailure(claim: Claim, random: Random): string | null {
  const { old, fresh, parameters, states } = claim;
  if (!isRational([...rightSidesOf(old), ...rightSidesOf(fresh), ...parameters.values(), ...states.values()])) {
    return "an expression is not rational";
  }
  return namingFailure(claim) ?? rankFailure(claim, random) ?? identityFailure(claim);
}

export function namingFailure({ old, fresh, parameters, states, constant }: Claim): string | null {
  const within = (names: Iterable<string>, allowed: Iterable<string>) => {
    const set = new Set(allowed);
    return [...names].every((name) => set.has(name) || name === constant?.name);
  };
  const same = (a: Iterable<string>, b: Iterable<string>) => within([...a], [...b]) && within([...b], [...a]);
  const oldParameters = parametersOf(old);
  if (constant) {
    const { name, polynomial } = constant;
    const isTaken = namesOf(old).has(name) || parameters.has(name) || states.has(name) || fresh.outputs.has(name);
    if (isTaken) return `the constant's name ${name} is in use`;
    if (polynomial.variables.join() !== name || polynomial.totalDegree() > MAX_CONSTANT_DEGREE) {
      return `the constant needs a polynomial in its own name, of degree at most ${MAX_CONSTANT_DEGREE}`;
    }
  }
  if (!same([...old.outputs.keys()], [...fresh.outputs.keys()])) return "the outputs' names differ";
  if (fresh.experiments || fresh.regimes) return "the new model has experiments or events of its own";
  if (!within(fresh.inputs, old.inputs) || !within(fresh.unknownInputs ?? [], old.unknownInputs ?? [])) {
    return "the new model has a new input";
  }
  if ([...old.inputs, ...(old.unknownInputs ?? [])].some((name) => states.has(name) || parameters.has(name))) {
    return "a new name is that of an input";
  }
  if (!same([...states.keys()], [...fresh.states.keys()])) return "the map does not list exactly the new states";
  if (!same([...parameters.keys()], parametersOf(fresh))) return "the map does not list exactly the new parameters";
  if (!within(symbolsOf([...parameters.values()]), oldParameters)) {
    return "a new parameter is not a function of the old parameters";
  }
  if (!within(symbolsOf([...states.values()]), [...oldParameters, ...old.states.keys()])) {
    return "a new state is not a function of the old states and parameters";
  }
  const isKnown = (name: string) => old.known.includes(name) && (parameters.get(name) ?? symbol(name)) === symbol(name);
  return fresh.known.every(isKnown) ? null : "a new parameter is wrongly called known";
}

/** A Jacobian of full rank at one point modulo a prime has full rank over Q, and no denominator is identically zero. */
function rankFailure(claim: Claim, random: Random): string | null {
  const { old, fresh, parameters, states } = claim;
  let failure: string | null = null;
  for (let attempt = 0; attempt < POINTS_TRIED; attempt++) {
    const { field, point } = pointWithConstant(claim, random);
    const isIndependent = (map: Assignments, names: readonly string[]) =>
      new Jacobian(names, random, { field, point }).span(toRationalFunctions([...map.values()])).rank === map.size;
    const found = nullAtPole(() => {
      const map = [...parameters, ...states];
      const values = evaluate([...map.map(([, f]) => f), ...rightSidesOf(old)], field, point);
      const image = new Map([...point, ...map.map(([name], index) => [name, values[index]] as const)]);
      evaluate(rightSidesOf(fresh), field, image);
      if (!isIndependent(parameters, parametersOf(old))) return "the new parameters obey a relation";
      return isIndependent(states, [...old.states.keys()]) ? "" : "the new states obey a relation";
    });
    if (found === "") return null;
    failure = found ?? "a denominator is zero";
  }
  return failure;
}

/** The constant takes the value of a root of its polynomial. For degree n, at least one prime in n has a root. */
function pointWithConstant({ old, constant }: Claim, random: Random): { field: PrimeField; point: Point } {
  for (;;) {
    const field = randomPrimeField(random);
    const point = randomPoint(field, [...namesOf(old)], random);
    if (!constant) return { field, point };
    const monic = reduceModulo(constant.polynomial, field).monic().coefficientsIn(constant.name);
    const coefficients = monic.map((coefficient) => coefficient.leadingCoefficient());
    const linear = splitByDegree(field, coefficients).find(({ degree }) => degree === 1);
    if (!linear) continue;
    const [[negatedRoot]] = splitEqualDegree(field, linear, random);
    return { field, point: point.set(constant.name, field.neg(negatedRoot)) };
  }
}

export function identityFailure({ old, fresh, parameters, states, constant }: Claim): string | null {
  const prover = new IdentityProver(constant?.polynomial);
  const pulledBack = substitute(rightSidesOf(fresh), new Map([...parameters, ...states]));
  const names = [...fresh.states.keys()];
  const rates = differentiate(
    names.map((name) => states.get(name) as Expression),
    old.states,
  );
  const wrongState = names.find((_, index) => !prover.areEqual(rates[index], pulledBack[index]));
  if (wrongState !== undefined) return `the equation of ${wrongState} does not follow from the old model`;
  const wrongOutput = [...fresh.outputs.keys()].find(
    (name, index) => !prover.areEqual(old.outputs.get(name) as Expression, pulledBack[names.length + index]),
  );
  return wrongOutput === undefined ? null : `the output ${wrongOutput} differs`;
}
