// The functions that the analysis runs as tasks. Each takes one typed input and a random source.
import { Random } from "../algebra/arithmetic/random.ts";
import type { Task } from "../executor.ts";
import type { Route } from "../identifiability/routes/route.ts";
import type { Slice } from "../identifiability/slice/slice.ts";
import type { Model } from "../model/types.ts";
import type { Result } from "../result.ts";
import { decode, encode } from "./codec.ts";

function route(findField: Route) {
  return ({ model, slice }: { model: Model; slice: Slice }, random: Random) => findField(model, slice, random);
}

/** A step that may run beside the job gives its answer as a field of the result. */
function asField<Name extends keyof Result, Input>(
  name: Name,
  find: (input: Input, random: Random) => Result[Name] | null,
) {
  return (input: Input, random: Random): Partial<Result> | null => {
    const found = find(input, random);
    return found === null ? null : { [name]: found };
  };
}

/** By kind. Each loads when first used, since a small model takes less time to analyse than all of them to load. */
export const STEPS = {
  "local-analysis": async () => (await import("../identifiability/local/verdicts.ts")).localVerdicts,
  "local-model": async () =>
    asField("localReparametrization", (await import("../reparametrization/local-model/local-model.ts")).findLocalModel),
  exchanges: async () =>
    asField("exchanges", (await import("../reparametrization/local-model/exchanges.ts")).findExchanges),
  specialization: async () => (await import("../identifiability/slice/reduction.ts")).specialize,
  linear: async () => (await import("../reparametrization/linear/answer.ts")).linearAnswer,
  "route-jets": async () => route((await import("../identifiability/routes/jets.ts")).fieldByJets),
  "route-io": async () => route((await import("../identifiability/routes/equations/field.ts")).fieldByEquations),
  "route-last-state": async () =>
    route((await import("../identifiability/routes/last-state/route.ts")).fieldByLastState),
  "route-tower": async () => route((await import("../identifiability/routes/tower/route.ts")).fieldByTower),
  "route-inputs": async () => route((await import("../identifiability/routes/inputs.ts")).fieldByInputs),
  "identifiable-field": async () => (await import("../reparametrization/search/new-parameters.ts")).findNewParameters,
  "observed-states": async () => (await import("../reparametrization/search/new-model.ts")).findObservedStates,
  descent: async () => (await import("../reparametrization/search/new-model.ts")).findNewModel,
  "carry-back": async () => (await import("../reparametrization/search/new-model.ts")).carryModelBack,
  "first-order": async () => (await import("../reparametrization/first-order/answer.ts")).firstOrderAnswer,
  "polynomial-form": async () => (await import("../reparametrization/polynomial/answer.ts")).polynomialAnswer,
  "regime-local-analysis": async () => (await import("../identifiability/regimes/verdicts.ts")).regimeVerdicts,
  "stated-local-analysis": async () => (await import("../identifiability/stated-verdicts.ts")).statedVerdicts,
  "stated-specialization": async () => (await import("../reparametrization/stated/reduction.ts")).reduceStated,
  "stated-local-model": async () => (await import("../reparametrization/stated/answer.ts")).localAnswer,
  "route-experiments": async () => (await import("../identifiability/routes/experiments/route.ts")).fieldOfExperiments,
  "stated-field": async () => (await import("../reparametrization/stated/field.ts")).describeStatedField,
  "stated-equations": async () => (await import("../reparametrization/stated/answer.ts")).keepEquations,
  "stated-answer": async () => (await import("../reparametrization/stated/answer.ts")).fromGenericAnswer,
};

export type StepKind = keyof typeof STEPS;
type StepOf<Kind extends StepKind> = Awaited<ReturnType<(typeof STEPS)[Kind]>>;
export type InputOf<Kind extends StepKind> = Parameters<StepOf<Kind>>[0];
export type OutputOf<Kind extends StepKind> = ReturnType<StepOf<Kind>>;
export type FieldStepKind = "local-model" | "exchanges";

export async function taskOf(kind: StepKind): Promise<Task<{ input: unknown; seed: number }, unknown>> {
  const step = await STEPS[kind]();
  return { kind, run: ({ input, seed }) => encode(step(decode(input) as never, new Random(seed))) };
}
