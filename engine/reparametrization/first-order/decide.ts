// The paper's Algorithms 2 and 3. A witness component of a curve is a line or a conic, which is found here directly.
import { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import { modelToJson } from "../../model/json.ts";
import { claimName, cutToOutputs, namesOf } from "../../model/model.ts";
import { expandModel, mapFunctions, mapValues, renameModel, toModel, variable } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import type { Reparametrization } from "../../result.ts";
import type { DescentOutcome, DescentProblem } from "../problem.ts";
import { decideConic } from "./conic/decide.ts";
import { conicModelOf, projectFrom } from "./conic-model.ts";
import { CONSTANT, Constants } from "./constants.ts";
import { flatten, nest } from "./nested.ts";
import { type ObservableForm, observableForm } from "./observable.ts";
import { describeObstruction, formulasOf } from "./obstruction.ts";
import { changeState, compose, invertMobius, STATE } from "./one-state.ts";
import { evidentPoint, stateThrough } from "./rational-point.ts";
import { costOfMap, simplifyState } from "./simplify.ts";

/**
 * Decides a problem of observable dimension 1. Its model need not be specialized: any parameters will do whose field
 * holds the generators. `undecided` means another dimension, or a limit on integers or degrees that the reason names.
 */
export function decideFirstOrder(problem: DescentProblem): DescentOutcome {
  try {
    return decide(problem);
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return { status: "undecided", reason: error.message };
    throw error;
  }
}

function decide(problem: DescentProblem): DescentOutcome {
  const { model: given, generators } = problem;
  const observable = observableForm({ ...expandModel(cutToOutputs(given)), inputs: given.inputs });
  if (observable === null) return { status: "undecided", reason: "the observable dimension is not 1" };
  const identifiable = new GeneratedField(generators, new Random(problem.seed));
  const taken = new Set([...problem.reserved, ...namesOf(given), ...generators.keys()]);
  const finish = (found: ObservableForm, constants: Constants) =>
    present(found, constants, { given, identifiable, taken });

  const evident = evidentPoint(observable.model, identifiable);
  if (evident) {
    const oldState = stateThrough(observable.model, evident.point);
    const model = mapFunctions(changeState(observable.model, oldState), (f) =>
      flatten(nest(f, [STATE, ...given.inputs]), (coefficient) => identifiable.express(coefficient)),
    );
    const state = compose(invertMobius(oldState), observable.state);
    return { status: "global", reparametrization: finish({ model, state }, Constants.NONE) };
  }

  const overLine = conicModelOf(observable.model, identifiable);
  const onConic = { ...overLine, coordinates: mapValues(overLine.coordinates, (f) => compose(f, observable.state)) };
  const verdict = decideConic(onConic.conic);
  if (verdict.status === "impossible") {
    return { status: "impossible", ...describeObstruction(onConic, verdict, formulasOf(generators), taken) };
  }
  const { constants } = verdict;
  const projected = projectFrom(onConic, verdict.point, constants);
  const mobius = constants.reduce(projected.state.substitute(new Map([...generators, ...overLine.coordinates])), [
    STATE,
  ]);
  const reparametrization = finish({ model: projected.model, state: compose(mobius, observable.state) }, constants);
  if (verdict.status === "point") return { status: "global", reparametrization };
  const described = describeObstruction(onConic, verdict, formulasOf(generators), taken);
  return { status: "needs-constant", reparametrization, ...described };
}

interface Setting {
  readonly given: Model;
  readonly identifiable: GeneratedField;
  readonly taken: Set<string>;
}

/** Simplifies a model over the identifiable field, and names its state and constant. */
function present(found: ObservableForm, constants: Constants, setting: Setting): Reparametrization {
  const { given, identifiable, taken } = setting;
  const oldStates = [...given.states.keys()];
  const stateAfter = (change: RationalFunction) => compose(identifiable.embed(change), found.state);
  const { model, change } = simplifyState(found.model, (each) => costOfMap(stateAfter(each)));
  const state = constants.reduce(stateAfter(change), oldStates);

  const name = oldStates.find((old) => state.equals(variable(old))) ?? claimName("z", taken);
  const constant = constants.degree > 1 ? constants.describe(taken) : undefined;
  const names = new Map([
    [STATE, name],
    [CONSTANT, constant?.name ?? CONSTANT],
  ]);
  const known = [...identifiable.generators]
    .filter(([, generator]) => generator.variables.every((parameter) => given.known.includes(parameter)))
    .map(([generatorName]) => generatorName);
  return {
    model: modelToJson(toModel(renameModel(model, names), known)),
    parameters: formulasOf(identifiable.generators),
    states: formulasOf(new Map([[name, state.rename(names)]]), oldStates),
    ...(constant && { constant }),
  };
}
