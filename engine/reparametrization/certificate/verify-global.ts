// The checks that need the identifiable field of a rational model. All are made at random points.
import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { directlyObserved } from "../../identifiability/fibre/jets.ts";
import { parametersIn } from "../../identifiability/non-rational/lift.ts";
import { fieldByEquations } from "../../identifiability/routes/equations/field.ts";
import { globalAmongStated } from "../../identifiability/routes/experiments/route.ts";
import { fieldByJets } from "../../identifiability/routes/jets.ts";
import { specialize } from "../../identifiability/slice/reduction.ts";
import type { Slice } from "../../identifiability/slice/slice.ts";
import { fieldContains, levelSets, sameField, splitIntoBlocks } from "../../identifiability/subfield/subfield.ts";
import { modelFromJson } from "../../model/json.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import { parseRationalFunction } from "../../model/rational.ts";
import { variable } from "../../model/rational-model.ts";
import type { Model, ModelJson } from "../../model/types.ts";
import type { Formulas, Identifiability, Result } from "../../result.ts";
import { ObservableField } from "../search/observable-field.ts";
import { CannotTell, type Check, check, naming, once } from "./check.ts";
import { namesWith } from "./contradiction.ts";
import { localAnalysisOf } from "./verify-local.ts";

/** For one Gröbner basis: a few seconds. */
const MAX_WORK = 2e9;

type Field = () => RationalFunction[];

/** The tests of the global claims, by claim. Each is asked for only where the result makes that claim. */
export type GlobalTests = Record<keyof typeof GLOBAL_CLAIMS, NonNullable<Check["failure"]>>;

const GLOBAL_CLAIMS = {
  newParameters: "the new parameters are globally identifiable",
  functions: "the listed functions generate the identifiable field",
  sameField: "the listed functions generate the field of the new parameters",
  obstruction: "the listed functions generate the field of the obstruction",
  parameters: "the parameters' global verdicts",
  degree: "the number of parameter sets that fit with the fixed values",
  states: "the states' global verdicts",
};

/** These are tested against the listed functions, which have a check of their own. */
const FROM_FUNCTIONS = ["parameters", "degree", "states"];

/** A check for each global claim that the result makes. Those without a test are listed as unchecked. */
export function globalChecks(result: Result, claimed: Identifiability, tests: Partial<GlobalTests>): Check[] {
  const { reparametrization, obstruction, specialization } = result;
  const isSettled = (part: "parameters" | "states") => settled(claimed, part).length > 0;
  const isOrdinary = reparametrization && !reparametrization.constant;
  const isMade: Record<keyof GlobalTests, unknown> = {
    newParameters: isOrdinary,
    // A certified model whose parameters are identifiable has the whole field in them.
    functions: claimed.functions && !isOrdinary,
    sameField: claimed.functions && reparametrization,
    obstruction,
    parameters: isSettled("parameters"),
    degree: specialization?.degree,
    states: isSettled("states"),
  };
  const given = (key: string) =>
    claimed.functions && FROM_FUNCTIONS.includes(key) ? ", given the listed functions" : "";
  return (Object.keys(GLOBAL_CLAIMS) as (keyof GlobalTests)[])
    .filter((key) => isMade[key])
    .map((key) => check(`${GLOBAL_CLAIMS[key]}${tests[key] ? `${given(key)} (at random points)` : ""}`, tests[key]));
}

function settled(claimed: Identifiability, part: "parameters" | "states"): string[] {
  return Object.entries(claimed[part]).flatMap(([name, verdict]) =>
    verdict === "global" || verdict === "local" ? name : [],
  );
}

/** An exchange, which has a check of its own, proves the verdict `local` of each name that it moves. */
function unproved({ exchanges = [] }: Result, claimed: Identifiability, part: "parameters" | "states"): string[] {
  return settled(claimed, part).filter((name) => !exchanges.some((exchange) => Object.hasOwn(exchange[part], name)));
}

/** For a rational model with generic experiments. The local claims must have been checked. */
export function genericTests(result: Result, old: Model, claimed: Identifiability, random: Random): GlobalTests {
  const ofOldModel = once(() => identifiableField(old, claimed, random));
  const tests = fieldTests(result, old, claimed, ofOldModel, random);
  return {
    ...tests,
    newParameters() {
      const model = modelFromJson(result.reparametrization?.model as ModelJson);
      return looseParameters(
        parametersOf(model),
        identifiableField(model, localAnalysisOf(model, random), random),
        random,
      );
    },
    states() {
      const direct = directlyObserved(old);
      const isPlain = (name: string) => direct.has(name) && claimed.states[name] === "global";
      const names = unproved(result, claimed, "states").filter((name) => !isPlain(name));
      if (names.length === 0) return null;
      const observed = new Set(observedStates(old, claimed, listedOr(ofOldModel, old, claimed)(), random));
      const wrong = names.filter((name) => observed.has(name) !== (claimed.states[name] === "global"));
      return naming("the global verdict is wrong for", wrong);
    },
  };
}

/**
 * For a rational model with experiments, unknown inputs or regimes. Finitely many Taylor coefficients can show that a parameter
 * is global, but never that it is not.
 */
export function statedTests(
  result: Result,
  old: Model,
  claimed: Identifiability,
  random: Random,
): Partial<GlobalTests> {
  const requireGlobal = (model: Model, names: readonly string[]) => {
    const shown = names.length > 0 && !model.regimes ? globalAmongStated(model, random, MAX_WORK) : [];
    if (!names.every((name) => shown.includes(name))) throw new CannotTell();
    return null;
  };
  if (!claimed.functions) {
    const isOneSided = namesWith(claimed, "local").length === 0;
    return isOneSided ? { parameters: () => requireGlobal(old, namesWith(claimed, "global")) } : {};
  }
  const { sameField, parameters, degree } = fieldTests(
    result,
    old,
    claimed,
    () => listedField(old, claimed.functions ?? []),
    random,
  );
  const newParameters = () => {
    const model = modelFromJson(result.reparametrization?.model as ModelJson);
    return requireGlobal(
      model,
      parametersIn(model).filter((name) => !model.known.includes(name)),
    );
  };
  return { sameField, parameters, degree, newParameters };
}

function looseParameters(names: readonly string[], field: readonly RationalFunction[], random: Random) {
  const inside = fieldContains(field, names.map(variable), random);
  const loose = names.filter((_, index) => !inside[index]);
  return naming("not globally identifiable in the new model", loose);
}

function listedOr(found: Field, old: Model, { functions }: Identifiability): Field {
  return functions ? () => listedField(old, functions) : found;
}

function listedField(old: Model, functions: readonly string[]): RationalFunction[] {
  return [...functions.map(parseRationalFunction), ...old.known.map(variable)];
}

/** The tests that need nothing of the model but its identifiable field. */
function fieldTests(result: Result, old: Model, claimed: Identifiability, found: Field, random: Random) {
  const field = listedOr(found, old, claimed);
  const differs = (generators: readonly RationalFunction[], what: string) =>
    sameField(field(), [...generators, ...old.known.map(variable)], random)
      ? null
      : `the listed functions and ${what} generate different fields`;
  const meanings = (formulas: Formulas = {}) => Object.values(formulas).map(parseRationalFunction);
  return {
    functions: () => differs(found(), "the identifiable ones"),
    sameField: () => differs(meanings(result.reparametrization?.parameters), "the new parameters"),
    obstruction: () => differs(meanings(result.obstruction?.parameters), "the obstruction's parameters"),
    parameters() {
      const names = unproved(result, claimed, "parameters");
      if (names.length === 0) return null;
      const inside = fieldContains(field(), names.map(variable), random);
      const wrong = names.filter((name, index) => inside[index] !== (claimed.parameters[name] === "global"));
      return naming("the global verdict is wrong for", wrong);
    },
    degree() {
      const { fixed = {}, degree } = result.specialization ?? {};
      const slice = new Map(
        Object.entries(fixed).map(([name, text]) => [name, parseRationalFunction(text).evaluate(new Map())]),
      );
      const count = degreeOnSlice(field(), Object.keys(claimed.parameters), slice, random);
      return count === degree ? null : `the degree is ${count}, not ${degree}`;
    },
  };
}

/** Generators, in the model's own parameters. Throws WorkLimitExceeded. */
function identifiableField(model: Model, ranks: Identifiability, random: Random): RationalFunction[] {
  const { deflated, coordinates } = specialize({ model, ranks }, random);
  const isAllObserved = directlyObserved(deflated.model).size === deflated.model.states.size;
  const found = isAllObserved
    ? fieldByEquations(deflated.model, deflated.slice, random)
    : fieldByJets(deflated.model, deflated.slice, random, MAX_WORK);
  if (!found) throw new WorkLimitExceeded("the identifiable field");
  const generators = found.generators.map((f) => f.substitute(deflated.powers).substitute(coordinates));
  return [...generators, ...model.known.map(variable)];
}

function degreeOnSlice(field: readonly RationalFunction[], unknown: readonly string[], slice: Slice, random: Random) {
  return splitIntoBlocks(field, unknown).reduce((degree, { generators, unknowns }) => {
    const moving = unknowns.filter((name) => !slice.has(name));
    if (moving.length === 0) return degree;
    const own = new Map([...slice].filter(([name]) => unknowns.includes(name)));
    return degree * levelSets(generators, moving, own, random, MAX_WORK).sample.degree;
  }, 1);
}

function observedStates(old: Model, claimed: Identifiability, field: readonly RationalFunction[], random: Random) {
  const model = cutToOutputs(old);
  const locallyObservable = Object.keys(claimed.states).filter((name) => claimed.states[name] !== "non");
  const names = new Set(parametersOf(model));
  const { fixed } = specialize({ model: old, ranks: claimed }, random);
  const identified = {
    model,
    members: model.known,
    functions: field.filter(({ variables }) => variables.every((name) => names.has(name))),
    slice: new Map([...fixed].filter(([name]) => names.has(name))),
    degree: 1,
    observableDimension: claimed.observableDimension,
    locallyObservable,
    observedStates: null,
  };
  return new ObservableField(identified, random).observedStates(MAX_WORK);
}
