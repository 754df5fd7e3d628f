// A model over the generators' field F would embed the observable field in F(z). If the conic's coordinates are
// observable, that is a point over F(z), and so one over F. The checks below establish each part of this.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { isProbablePrime } from "../../algebra/arithmetic/integer-factors.ts";
import { Random } from "../../algebra/arithmetic/random.ts";
import { normalize } from "../../algebra/polynomial/normalize.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { InputError, WorkLimitExceeded } from "../../errors.ts";
import { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import { isRational } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import { cutToOutputs, parametersOf, rightSidesOf } from "../../model/model.ts";
import { parseRationalFunction } from "../../model/rational.ts";
import {
  dependsOn,
  expandModel,
  type Functions,
  functionsOf,
  lieDerivative,
  mapValues,
  variable,
} from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import type { Formulas, Obstruction, Result } from "../../result.ts";
import { hasLocalPoint } from "./conic/legendre.ts";
import { conicEquation } from "./conic/parametrize.ts";
import { type Conic, reduceConic } from "./conic/reduce.ts";
import { isTrivialOver, residuesOf, splittingConstant } from "./conic/residue.ts";
import { Constants } from "./constants.ts";
import { observableForm, rewriteIn } from "./observable.ts";

class Refuted extends Error {}

function demand(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new Refuted(fault);
}

/** What is wrong with the obstruction of an `impossible` or `needs-constant` result; null if it holds. All is exact. */
export function verifyObstruction(result: Pick<Result, "status" | "model" | "obstruction">): string | null {
  try {
    const { status, model, obstruction } = result;
    demand(status === "impossible" || status === "needs-constant", `the status ${status} has no obstruction`);
    demand(model && obstruction?.kind === "conic", "the model or its conic is missing");
    demand(isWellFormed(obstruction), "the obstruction lacks a part");
    const conic = obstruction.coefficients.map(parseRationalFunction);
    checkConicOfModel(modelFromJson(model), obstruction, conic);
    checkPlace(conic, obstruction.place, status === "impossible");
    return null;
  } catch (error) {
    const isFault = [Refuted, InputError, DivisionByZero, WorkLimitExceeded].some((kind) => error instanceof kind);
    if (isFault) return (error as Error).message;
    throw error;
  }
}

/** The obstruction comes from a file. */
function isWellFormed({ parameters, coefficients, coordinates, model, place }: Obstruction): boolean {
  const isText = (value: unknown) => typeof value === "string";
  const areTexts = (table: unknown) =>
    typeof table === "object" && table !== null && Object.values(table).every(isText);
  const ofPlace = place?.kind === "fibre" ? [place.values, [place.completion]] : [[place?.polynomial, place?.residue]];
  const lists = [coefficients, model?.inputs, model?.known];
  const tables = [parameters, coordinates, model?.states, model?.outputs, model?.definitions ?? {}, ...ofPlace];
  return lists.every(Array.isArray) && [...lists, ...tables].every(areTexts);
}

function parseAll(formulas: Formulas): Functions {
  return mapValues(new Map(Object.entries(formulas)), parseRationalFunction);
}

function expand(model: Model) {
  demand(isRational(rightSidesOf(model)), "a model is not rational");
  return expandModel(model);
}

function checkConicOfModel(given: Model, obstruction: Obstruction, conic: Conic): void {
  const cut = cutToOutputs(given);
  const model = expand(cut);
  const onConic = expand(modelFromJson(obstruction.model));
  const [generators, coordinates] = [obstruction.parameters, obstruction.coordinates].map(parseAll);
  const [states, parameters] = [[...model.states.keys()], parametersOf(given)];
  const usesOnly = (functions: Iterable<RationalFunction>, names: Iterable<string>) => {
    const allowed = new Set(names);
    return [...functions].every(({ variables }) => variables.every((name) => allowed.has(name)));
  };
  const newNames = [...generators.keys(), ...coordinates.keys(), ...given.inputs];
  demand(new Set(newNames).size === newNames.length, "a name has two meanings");
  demand(conic.length === 3 && conic.every((c) => !c.isZero()), "a conic has three coefficients, and none is zero");
  demand(usesOnly(generators.values(), parameters), "a generator is not a function of the parameters");
  demand(usesOnly(conic, generators.keys()), "the conic is not written in the generators");
  demand(usesOnly(functionsOf(onConic), newNames), "the model on the conic is not written in the generators");

  const field = new GeneratedField(generators, new Random(1));
  demand(field.isIndependent(), "the generators are not independent");
  for (const name of cut.known) {
    demand(isExpressible(field, variable(name)), `the known parameter ${name} is not in the generators' field`);
  }

  // The identities show that the input-output equations have their coefficients in the generators' field.
  demand(coordinates.size === 2 && usesOnly(coordinates.values(), [...states, ...parameters]), "bad coordinates");
  const meaning = new Map([...generators, ...coordinates]);
  const holds = (written: RationalFunction | undefined, f: RationalFunction) => written?.substitute(meaning).equals(f);
  const equation = conicEquation(conic, [...coordinates.keys()].map(variable));
  demand(equation.substitute(meaning).isZero(), "the coordinates do not lie on the conic");
  for (const [name, output] of model.outputs) {
    demand(holds(onConic.outputs.get(name), output), `the output ${name} differs on the conic`);
  }
  const observable = observableForm(model);
  demand(observable, "the observable dimension is not 1");
  for (const [name, coordinate] of coordinates) {
    demand(holds(onConic.states.get(name), lieDerivative(coordinate, model.states)), `the rate of ${name} differs`);
    const isObservable = dependsOn(coordinate, states) && rewriteIn(coordinate, observable.state, states);
    demand(isObservable, `the coordinate ${name} is constant or not observable`);
  }
}

function isExpressible(field: GeneratedField, f: RationalFunction): boolean {
  try {
    return field.embed(field.express(f)).equals(f);
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return false;
    throw error;
  }
}

function checkPlace(conic: Conic, place: Obstruction["place"], overComplexNumbers: boolean): void {
  const reduced = reduceConic(conic);
  if (place.kind === "fibre") {
    demand(!overComplexNumbers, "a fibre without rational points has complex ones");
    const values = parseAll(place.values);
    const fibre = reduced.coefficients.map((coefficient) => RationalFunction.of(coefficient).substitute(values));
    demand(
      fibre.every((value) => value.isConstant() && !value.isZero()),
      "the values do not give a smooth conic over Q",
    );
    const isPrime = /^\d{1,100}$/.test(place.completion) && isProbablePrime(BigInt(place.completion));
    demand(place.completion === "real" || isPrime, "the completion is neither real nor at a prime");
    const integers = fibre.map(({ numerator }) => numerator.leadingCoefficient()).map(({ num, den }) => num * den);
    demand(!hasLocalPoint(integers, isPrime ? BigInt(place.completion) : "real"), "the fibre has a point there");
    return;
  }
  const polynomial = normalize(parseRationalFunction(place.polynomial).numerator);
  const residue = residuesOf(reduced).find(({ prime }) => prime.equals(polynomial));
  demand(residue, "the conic does not degenerate at the place");
  demand(parseRationalFunction(place.residue).equals(RationalFunction.of(residue.value)), "the residue is another");
  demand(!isTrivialOver(Constants.NONE, reduced, residue), "the residue is a square");
  demand(!overComplexNumbers || splittingConstant(residue) === null, "the residue is a square with complex constants");
}
