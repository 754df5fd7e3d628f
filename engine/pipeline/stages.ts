// Each stage runs its steps as tasks, and records what they found in the result.

import { withExchangeVerdicts } from "../identifiability/exchanges/verdicts.ts";
import type { RouteResult } from "../identifiability/routes/route.ts";
import type { ReducedModel } from "../identifiability/slice/reduction.ts";
import { modelFromJson, modelToJson } from "../model/json.ts";
import { cutToOutputs } from "../model/model.ts";
import { isLinear, isWrittenAsPolynomials } from "../model/right-sides.ts";
import type { Model } from "../model/types.ts";
import type { Identified } from "../reparametrization/search/new-parameters.ts";
import type { Identifiability, Reparametrization, Result } from "../result.ts";
import type { Wishes } from "./request.ts";
import { DONE, type Ending, type Run, undecided } from "./run.ts";

const GENERIC = "initial values and inputs are generic";
const LOCAL_CLAIM = "the local verdicts are ranks at a random point modulo a prime above 2^30";
export const GLOBAL_CLAIM =
  "global identifiability was found at a random point modulo a prime, and confirmed at another";
const NO_STATES = "the search found no states for a model over the identifiable field";
const WITNESS_FAILED = "the witness variety gave no model, so this one comes from the default method";

export type Analysis = (model: Model, wishes: Wishes, run: Run) => Promise<Result>;

const certificate = () => import("../reparametrization/certificate/certificate.ts");
export const certifiedClaims = async () => (await certificate()).CERTIFIED;

export async function localAnalysis(model: Model, run: Run): Promise<Identifiability> {
  if (!model.experiments) run.record({ assumptions: [GENERIC, ...run.result.assumptions] });
  const { identifiability, assumptions, claims } = model.experiments
    ? await run.step("local analysis", "stated-local-analysis", model)
    : {
        ...(await run.step("local analysis", model.regimes ? "regime-local-analysis" : "local-analysis", model)),
        claims: [LOCAL_CLAIM],
      };
  run.record({ identifiability, assumptions: [...run.result.assumptions, ...assumptions] });
  run.claim("probabilistic", claims);
  return identifiability;
}

/** An open verdict leaves even the local question undecided. */
export function localEnding({ parameters }: Identifiability): Ending {
  const isSettled = !Object.values(parameters).includes("open");
  return isSettled ? DONE : undecided("for some parameters, neither identifiability nor its absence was shown");
}

/** For a model that is not rational: all the later stages, on rational models in which names stand for its terms. */
export async function lifting(model: Model, wishes: Wishes, run: Run, analyse: Analysis): Promise<Result> {
  if (wishes.goal === "witness") return run.finish("unsupported", "the witness method needs a rational model");
  // The way back from the lifted model needs its global answer, which is also a local one.
  const asked = wishes.goal === "local-model" ? { ...wishes, goal: "reparam" as const } : wishes;
  const { analyseLifted } = await import("../reparametrization/non-rational/analyse.ts");
  return analyseLifted(model, run.finish("done"), {
    random: run.random,
    wantsModel: wishes.goal !== "identify",
    isLocalEnough: wishes.goal === "local-model",
    progress: (stage, partial) => run.announce(stage, partial),
    analyseRational: (lifted, progress) => analyse(lifted, asked, run.nested(lifted, progress)),
  });
}

/** For a model with events or switches on a state: all the later stages, on smooth models that enclose it. */
export async function byRegime(model: Model, local: Identifiability, wishes: Wishes, run: Run, analyse: Analysis) {
  const { analyseByRegime } = await import("../identifiability/regimes/analyse.ts");
  const prover = new (await import("../reparametrization/certificate/identity.ts")).IdentityProver();
  return analyseByRegime(model, local, {
    wantsModel: wishes.goal !== "identify",
    areEqual: (left, right) => prover.areEqual(left, right),
    record: (parts) => run.record(parts),
    claim: (kind, claims) => run.claim(kind, claims),
    async analyseSmooth(smooth, goal) {
      const nested = run.nested(smooth, (stage) => run.announce(stage));
      const result = await analyse(smooth, { goal, method: "auto", polynomial: false }, nested);
      run.recordFaults(result.faults ?? []);
      return result;
    },
  });
}

const LOCAL_MODEL = "finding a locally identifiable model";

export async function localModel(model: Model, ranks: Identifiability, run: Run): Promise<Ending> {
  if (!run.result.localReparametrization)
    run.record((await run.step(LOCAL_MODEL, "local-model", { model, ranks })) ?? {});
  if (!run.result.localReparametrization) return undecided("the search found no map to a locally identifiable model");
  run.claim("exact", await certifiedClaims());
  return DONE;
}

const EXCHANGES = "looking for exchanges";

/** What a limit on the global stages should leave the modeller with. A stand-in for another model needs none of it. */
export async function firstAnswers(
  model: Model,
  ranks: Identifiability,
  goal: Wishes["goal"],
  run: Run,
): Promise<void> {
  if (run.isNested || goal === "witness") return;
  if (goal === "reparam") await run.inCaseOfLimit(LOCAL_MODEL, "local-model", { model, ranks });
  await run.inCaseOfLimit(EXCHANGES, "exchanges", { model, ranks });
  if (run.result.localReparametrization) run.claim("exact", await certifiedClaims());
}

/** The same answers, for global stages that ended without their own. */
export async function lastAnswers(
  model: Model,
  ranks: Identifiability,
  goal: Wishes["goal"],
  { status }: Ending,
  run: Run,
): Promise<void> {
  const { exchanges, identifiability } = run.result;
  const lacksVerdicts = !run.isNested && status === "undecided" && !identifiability?.functions;
  if (lacksVerdicts && !exchanges) run.record((await run.step(EXCHANGES, "exchanges", { model, ranks })) ?? {});
  if (lacksVerdicts) run.record(withExchangeVerdicts(run.result));
  if (!run.isNested && goal === "reparam" && status !== "global") await localModel(model, ranks, run);
}

export async function specialization(model: Model, ranks: Identifiability, run: Run): Promise<ReducedModel> {
  const reduction = await run.step("specialization", "specialization", { model, ranks });
  run.recordFixed(reduction.fixed, null);
  return reduction;
}

const locallyObservable = ({ states }: Identifiability) => Object.keys(states).filter((name) => states[name] !== "non");

/** A linear model mostly gets its companion form at once. Null if the later stages must answer. */
export async function linearForm(reduction: ReducedModel, local: Identifiability, run: Run): Promise<Ending | null> {
  if (!isLinear(cutToOutputs(reduction.model))) return null;
  const found = await run.step("companion form", "linear", { reduction, locallyObservable: locallyObservable(local) });
  if (!found) return null;
  run.record({ identifiability: { ...local, functions: found.functions } });
  run.recordGlobal("parameters", found.global);
  run.recordGlobal("states", found.observedStates);
  run.recordFixed(found.fixed, found.degree);
  run.claim("probabilistic", [GLOBAL_CLAIM]);
  return accept(found.reparametrization, run);
}

/** The exact derivatives of one output are short enough only up to this many states. */
const MAX_CHAIN_STATES = 4;
/** The tower first takes out a state for each conserved total. */
const MAX_TOWER_STATES = 2 * MAX_CHAIN_STATES;

/** The routes race, the likeliest winner first. */
export function fibre({ deflated: { model, slice } }: ReducedModel, run: Run): Promise<RouteResult | null> {
  const observed = new Set([...model.outputs.values()].map((output) => output.kind === "symbol" && output.name));
  // With every state observed, the model is its own input-output equations.
  const isObserved = [...model.states.keys()].every((name) => observed.has(name));
  const routes: `route-${"jets" | "io" | "inputs" | "tower" | "last-state"}`[] = isObserved
    ? ["route-io", "route-jets"]
    : ["route-jets", "route-io"];
  if (!isObserved && model.inputs.length > 0) routes.push("route-inputs");
  const hasOneOutput = !isObserved && model.outputs.size === 1;
  if (hasOneOutput && model.states.size <= MAX_TOWER_STATES) routes.push("route-tower");
  if (hasOneOutput && model.states.size <= MAX_CHAIN_STATES) routes.push("route-last-state");
  return run.race("finding the fibre", routes, { model, slice }, isObserved ? undefined : "route-jets");
}

export async function newParameters(
  reduction: ReducedModel,
  route: RouteResult,
  local: Identifiability,
  run: Run,
): Promise<Identified> {
  const input = { reduction, found: route.generators };
  const { field, global, functions } = await run.step(
    "simplifying the identifiable functions",
    "identifiable-field",
    input,
  );
  const observedStates = route.observedStates ?? null;
  run.recordGlobal("parameters", global, functions);
  run.recordGlobal("states", observedStates);
  run.recordFixed(field.fixed, field.degree);
  run.claim("probabilistic", [GLOBAL_CLAIM]);
  return { reduction, field, locallyObservable: locallyObservable(local), observedStates };
}

export async function observability(identified: Identified, run: Run): Promise<void> {
  if (identified.observedStates) return;
  run.recordGlobal("states", await run.step("observability", "observed-states", identified));
}

/** Tries the methods that can give a new model, in turn. */
export async function newStates(identified: Identified, method: Wishes["method"], run: Run): Promise<Ending> {
  const byWitness = method === "witness" ? await witness(identified, run, { shown: true }) : null;
  if (byWitness?.status === "global") return byWitness;
  const { reparametrization, observedStates } = await run.step("descent", "descent", identified);
  run.recordGlobal("states", observedStates);
  if (reparametrization) return accept(reparametrization, run, byWitness && WITNESS_FAILED);
  if (identified.reduction.ranks.observableDimension === 1) return firstOrder(identified, run);
  if (byWitness) return undecided(NO_STATES);
  const last = await witness(identified, run, { shown: false });
  return last.status === "global" ? last : undecided(`${NO_STATES}, and ${last.reason}`);
}

/** As a fallback, the method is not shown in the result, and its work is bounded. */
export async function witness(identified: Identified, run: Run, { shown }: { shown: boolean }): Promise<Ending> {
  const { witnessDescent } = await import("../reparametrization/witness/descent.ts");
  const { specializedProblem } = await import("../reparametrization/search/new-model.ts");
  const progress = (stage: string, steps: Result["witness"]) => {
    if (shown) run.record({ witness: steps });
    run.announce(stage);
  };
  const problem = specializedProblem(identified, run.random.seed());
  const { outcome, witness: steps } = await witnessDescent(problem, run.executor, progress, { bounded: !shown });
  if (shown) run.record({ witness: steps });
  if (outcome.status !== "global") return undecided(outcome.reason);
  const found = await run.step("certificate", "carry-back", { ...identified, found: outcome.reparametrization });
  if (found) return accept(found, run);
  return undecided("the witness variety's states exist only for the specialized model");
}

async function firstOrder(identified: Identified, run: Run): Promise<Ending> {
  const { outcome, localModel } = await run.step("first order", "first-order", identified);
  if (outcome.status === "global") return accept(outcome.reparametrization, run);
  if (outcome.status === "undecided") return outcome;
  if (outcome.status === "needs-constant") await accept(outcome.reparametrization, run);
  else run.record({ localModel: modelToJson(localModel) });
  run.record({ obstruction: outcome.obstruction });
  run.claim("exact", [(await certificate()).OBSTRUCTED]);
  return outcome;
}

/** A polynomial model gets a polynomial answer where one is found, and any model on request. Says why a request failed. */
export async function polynomialForm(original: Model, isRequested: boolean, run: Run) {
  const found = run.result.reparametrization;
  const isWanted = isRequested || isWrittenAsPolynomials(original);
  if (!found || !isWanted || isWrittenAsPolynomials(modelFromJson(found.model))) return null;
  const { reparametrization, reason } = await run.step("polynomial form", "polynomial-form", { original, found });
  if (reparametrization) await accept(reparametrization, run);
  return isRequested ? reason : null;
}

async function accept(reparametrization: Reparametrization, run: Run, reason: string | null = null): Promise<Ending> {
  run.record({ reparametrization });
  run.claim("exact", await certifiedClaims());
  return { status: "global", reason };
}
