// Models that give the old experiments' outputs, and are still written in the old parameters.
import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { restricted, substituteIn } from "../../identifiability/experiments/course.ts";
import { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import { plainVariable } from "../../identifiability/subfield/subfield.ts";
import { symbol, symbolsOf, ZERO } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import { claimName, namesOf, renameInModel } from "../../model/model.ts";
import { fromFormulas, fromRationalFunction, toRationalFunction } from "../../model/rational.ts";
import { dependsOn, type Functions, mapValues, variable } from "../../model/rational-model.ts";
import type { Assignments, Model, TimedEvent } from "../../model/types.ts";
import type { Reparametrization } from "../../result.ts";
import { changedIn, experimentsOf, mapExperiments, trimmed, withCommonSettings } from "./settings.ts";

export interface Candidate {
  readonly model: Model;
  /** Its states in the states, parameters and settings of `source`. */
  readonly states: Functions;
  readonly source: Model;
  /** Names in its equations that stand for functions of the parameters. Null if it has the old equations. */
  readonly coefficients: Functions | null;
}

export function oldEquations(model: Model): Candidate {
  return {
    model,
    states: new Map([...model.states.keys()].map((name) => [name, variable(name)])),
    source: model,
    coefficients: null,
  };
}

export interface GenericQuestion {
  readonly source: Model;
  /** Without experiments. What they set is an input or a parameter. */
  readonly model: Model;
}

/**
 * Generic models whose new states could serve these experiments. A name that varies in an experiment is an input. One
 * with known values is first tried as an input too, so that the new states do not depend on it.
 */
export function genericQuestions(variant: Model): GenericQuestion[] {
  const source = withCommonSettings(variant, () => true);
  const experiments = experimentsOf(source);
  const signals = [...source.inputs, ...(source.unknownInputs ?? [])];
  const used = new Set(symbolsOf([...source.states.values(), ...source.outputs.values()]));
  const settable = [...new Set([...signals, ...experiments.flatMap(({ set }) => [...set.keys()])])].filter((name) =>
    used.has(name),
  );
  const namesIn = (name: string) => symbolsOf(experiments.flatMap(({ set }) => set.get(name) ?? []));
  const changed = new Set(experiments.flatMap(changedIn));
  const varying = settable.filter(
    (name) =>
      changed.has(name) ||
      namesIn(name).includes("t") ||
      (signals.includes(name) && experiments.some(({ set }) => !set.has(name))),
  );
  const given = settable.filter(
    (name) => !varying.includes(name) && namesIn(name).every((part) => source.known.includes(part)),
  );
  const outputs = source.states.has("t")
    ? new Map([...source.outputs, [clockOf(source), symbol("t")]])
    : source.outputs;
  const question = (inputs: readonly string[], known: readonly string[]) => ({
    source,
    model: {
      states: source.states,
      outputs,
      inputs,
      known: [...source.known.filter((name) => used.has(name)), ...known],
    },
  });
  return [question([...varying, ...given], []), ...(given.length > 0 ? [question(varying, given)] : [])];
}

const clockOf = (model: Model) =>
  [...model.outputs].find(([, output]) => output === symbol("t"))?.[0] ?? claimName("time", namesOf(model));

/** Takes the starts, settings and events through the map of a generic answer. Null if an event does not go through. */
export function throughGenericAnswer(
  { source }: GenericQuestion,
  answer: Reparametrization,
  random: Random,
): Candidate | null {
  const taken = namesOf(source);
  const settable = [...new Set(experimentsOf(source).flatMap(({ set }) => [...set.keys()]))];
  const [oldParameters, oldStates] = [fromFormulas(answer.parameters), fromFormulas(answer.states)];
  const keepsName = (f: RationalFunction) =>
    [...settable, ...source.states.keys()].includes(plainVariable(f) as string);
  const names = new Map(
    [...oldParameters, ...oldStates].map(([name, f]) => [
      name,
      keepsName(f) ? (plainVariable(f) as string) : claimName(`${name}_new`, taken),
    ]),
  );
  const renamed = (table: Functions) => new Map([...table].map(([name, f]) => [names.get(name) as string, f]));
  const [parameters, states] = [renamed(oldParameters), renamed(oldStates)];

  const expressions = (table: Functions) => mapValues(table, (f) => fromRationalFunction(f));
  const slots = expressions(
    restricted(parameters, (name) => dependsOn(parameters.get(name) as RationalFunction, settable)),
  );
  const lasting = restricted(parameters, (name) => !slots.has(name));
  const generic = renameInModel(modelFromJson(answer.model), names);

  const field = new GeneratedField(states, random, [...source.states.keys()]);
  const meanings = expressions(restricted(states, (name) => name !== "t"));
  let goesThrough = true;
  const model = mapExperiments(source, (experiment) => {
    const fixed = restricted(experiment.set, (name) => !generic.inputs.includes(name));
    const simplified = (table: Assignments) => mapValues(substituteIn(table, fixed), toRationalFunction);
    const mapped = ({ at, set }: TimedEvent): TimedEvent => {
      const jump = restricted(set, (name) => source.states.has(name));
      const jumped = [...substituteIn(meanings, jump)].filter(([name, value]) => value !== meanings.get(name));
      const assigned = [...jumped, ...restricted(set, (name) => !jump.has(name))];
      const written = field.rewrite(assigned.map(([, value]) => toRationalFunction(value)));
      goesThrough &&= written !== null;
      const values = new Map(
        assigned.map(([name], index) => [name, written ? fromRationalFunction(written[index]) : ZERO]),
      );
      return { at, set: mapValues(simplified(values), (f) => fromRationalFunction(f, [...states.keys()])) };
    };
    return {
      ...experiment,
      initial: expressions(
        simplified(substituteIn(meanings, new Map([...experiment.initial, ["t", experiment.start ?? ZERO]]))),
      ),
      set: new Map([...experiment.set, ...expressions(simplified(slots))]),
      events: experiment.events.map(mapped),
    };
  });
  const candidate = trimmed({ ...model, states: generic.states, outputs: generic.outputs });
  return goesThrough ? { model: { ...candidate, known: source.known }, states, source, coefficients: lasting } : null;
}
