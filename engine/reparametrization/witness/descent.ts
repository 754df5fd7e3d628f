// The paper's method (Falkensteiner, Ovchinnikov and Sendra, arXiv 2401.00762, sections 2.3 and 4).

import { Random } from "../../algebra/arithmetic/random.ts";
import { type Computation, computeWith, perform } from "../../algebra/ideal/computation.ts";
import type { Search } from "../../algebra/ideal/ideal.ts";
import { type Component, minimalPrimes } from "../../algebra/ideal/minimal-primes.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import type { Executor } from "../../executor.ts";
import { claimName, namesOf, parametersOf } from "../../model/model.ts";
import { expandModel, type Functions, type RationalModel, variable } from "../../model/rational-model.ts";
import type { WitnessComponent, WitnessReport } from "../../result.ts";
import type { DescentOutcome, DescentProblem } from "../problem.ts";
import { type Answer, checkedAnswer } from "./answer.ts";
import { type ParameterField, parameterField } from "./extension.ts";
import { formatEquation, formatFunction, toFormulas } from "./functions.ts";
import { BOUNDS, refuseHopeless } from "./limits.ts";
import { observableQuotient, observe } from "./observable.ts";
import { type ComponentInput, type ComponentOutput, componentTask } from "./parametrize.ts";
import { rewriteInChart, type Source, transport } from "./rewrite.ts";
import { type Coordinates, formatExpansion, nameCoordinates, witnessIdeal } from "./witness-ideal.ts";

/** Components with fewer characters in all are parametrized in less time than it takes to start a thread. */
const HEAVY_CHARACTERS = 2000;

export interface WitnessOptions {
  /** Whether to give up, as `undecided`, past a fixed amount of work. Components too small to help are then left out. */
  readonly bounded?: boolean;
}

interface Run {
  readonly problem: DescentProblem;
  readonly search: Search;
  progress(stage: string): void;
  record(steps: Partial<WitnessReport>): void;
}

const TOO_LARGE = "the model is too large to write over the identifiable field";

const undecided = (reason: string) => ({ status: "undecided", reason }) as const;

/** With K = F the witness variety is the whole space, and the states stay. */
function keepStates(source: Source, { problem, record }: Run): DescentOutcome {
  const { projection: states, field } = source;
  const system = transport(source, states, states);
  if (!system) return undecided(TOO_LARGE);
  record({ components: [{ dimension: states.size, equations: [] }], chosen: 0 });
  const answer = checkedAnswer(problem, answerOf(system, states));
  return {
    status: "global",
    reparametrization: { ...answer, inverse: { ...field.element.parameters, ...answer.states } },
  };
}

/** The same for the observable states that have taken the place of the model's own. */
function* keepQuotient(source: Source, { problem, search, record }: Run): Computation<DescentOutcome> {
  const rewriting = yield* rewriteInChart([...source.system.states.keys()].map(variable), source, search);
  if (!rewriting) return undecided(TOO_LARGE);
  const { system, states } = rewriting;
  record({ components: [{ dimension: states.size, equations: [] }], chosen: 0 });
  return { status: "global", reparametrization: checkedAnswer(problem, answerOf(system, states)) };
}

function answerOf(system: RationalModel, states: Functions): Answer {
  const order = [...states.keys(), ...system.inputs];
  return {
    rates: toFormulas(system.states, order),
    outputs: toFormulas(system.outputs, order),
    states: toFormulas(states),
  };
}

function* decompose(
  functions: readonly RationalFunction[],
  coordinates: Coordinates,
  field: ParameterField,
  { search, progress, record }: Run,
): Computation<Component[]> {
  progress("witness ideal");
  const { ideal, denominators } = witnessIdeal(functions, coordinates, field, search);
  record({
    lieDerivatives: functions.map((f) => formatFunction(f, [...coordinates.keys()])),
    substitution: Object.fromEntries([...coordinates].map(([x, row]) => [x, formatExpansion(row, field.element.name)])),
    equations: ideal.generators.map((equation) => formatEquation(equation, ideal.variables)),
    denominators: denominators.map((denominator) => formatEquation(denominator, ideal.variables)),
  });
  progress("components of the witness variety");
  return yield* minimalPrimes(ideal, search, {
    nonzero: denominators,
    fromDimension: search.limits ? coordinates.size : 0,
  });
}

function parametrizeAll(inputs: readonly ComponentInput[]): Computation<ComponentOutput[]> {
  return perform({
    isHeavy: inputs.length > 1 && inputs.flatMap((input) => input.equations).join().length > HEAVY_CHARACTERS,
    inline: () => inputs.map((input) => componentTask.run(input)),
    split: (executor) => executor.map(componentTask, inputs),
  });
}

/** For an observable source, whose outputs and derivatives are the functions. */
function* descendObservable(
  source: Source,
  functions: readonly RationalFunction[],
  run: Run,
): Computation<DescentOutcome> {
  const { system, field, taken } = source;
  const states = [...system.states.keys()];
  const coordinates = nameCoordinates(states, field.element.degree, new Set(taken));
  const components: WitnessComponent[] = (yield* decompose(functions, coordinates, field, run)).map((component) => ({
    dimension: component.dimension,
    equations: component.generators.map((equation) => formatEquation(equation, component.variables)),
  }));
  run.record({ components });

  // A component of a larger dimension lies over a part of the states where the outputs lose rank.
  const top = components.filter(({ dimension }) => dimension === states.length);
  if (top.length === 0) return undecided(`the witness variety has no component of dimension ${states.length}`);
  run.progress("parametrization of the components");
  const common = {
    rates: toFormulas(system.states),
    outputs: toFormulas(system.outputs),
    inputs: system.inputs,
    projection: toFormulas(source.projection),
    lieDerivatives: functions.map((f) => formatFunction(f)),
    generators: toFormulas(field.generators),
    element: field.element,
    coordinates: [...coordinates],
    taken,
    limits: run.search.limits ?? null,
  };
  const outputs = yield* parametrizeAll(
    top.map(({ equations }) => ({ ...common, equations, seed: run.search.random.seed() })),
  );
  const annotated = components.map((component) => {
    const output = outputs[top.indexOf(component)] ?? {};
    return { ...component, ...("cost" in output ? { parametrization: output.parametrization } : output) };
  });
  run.record({ components: annotated });
  const [best] = outputs.filter((output) => "cost" in output).sort((a, b) => a.cost - b.cost);
  if (!best) return undecided("no component of the witness variety could be parametrized over the identifiable field");
  run.record({ chosen: components.indexOf(top[outputs.indexOf(best)]) });
  return { status: "global", reparametrization: checkedAnswer(run.problem, best) };
}

function* descend(run: Run): Computation<DescentOutcome> {
  const { problem, search } = run;
  const { model, generators } = problem;
  refuseHopeless(model, problem.degree, Boolean(search.limits));
  const taken = new Set([...problem.reserved, ...namesOf(model), ...generators.keys()]);

  run.progress("primitive element");
  const field = yield* parameterField(generators, parametersOf(model), claimName("alpha", taken), search);
  run.record({ primitiveElement: field.element });
  const system = expandModel(model);
  const projection = new Map([...system.states.keys()].map((name) => [name, variable(name)]));
  const source = { system, projection, field, taken: [...taken] };
  const isTrivial = field.element.degree === 1;
  if (isTrivial && !problem.isSpecialized) return keepStates(source, run);

  run.progress("Lie derivatives");
  const seen = observe(system, search);
  if (seen.rank === system.states.size)
    return isTrivial ? keepStates(source, run) : yield* descendObservable(source, seen.functions, run);
  const quotient = yield* observableQuotient(system, seen, search);
  if (!quotient) return undecided("the model is not observable, and no observable model was found to take its place");
  run.record({ observableStates: toFormulas(quotient.projection) });
  if (isTrivial) return yield* keepQuotient({ ...source, ...quotient }, run);
  return yield* descendObservable({ ...source, ...quotient }, observe(quotient.system, search).functions, run);
}

/**
 * Ends as `global` with a checked model, or as `undecided`. The report holds the steps that were reached, and
 * `progress` gets it with each stage.
 */
export async function witnessDescent(
  problem: DescentProblem,
  executor: Executor,
  progress: (stage: string, steps: WitnessReport) => void,
  { bounded = false }: WitnessOptions = {},
): Promise<{ outcome: DescentOutcome; witness: WitnessReport }> {
  let witness: WitnessReport = { generators: toFormulas(problem.generators), components: [] };
  const record = (steps: Partial<WitnessReport>) => {
    witness = { ...witness, ...steps };
  };
  const search = { random: new Random(problem.seed), limits: bounded ? BOUNDS : null };
  try {
    const outcome = await computeWith(
      executor,
      descend({ problem, search, progress: (stage) => progress(stage, witness), record }),
    );
    return { outcome, witness };
  } catch (error) {
    if (!(error instanceof WorkLimitExceeded)) throw error;
    return { outcome: undecided(`in the witness method, ${error.message}`), witness };
  }
}
