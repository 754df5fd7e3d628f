// From a result on the lifted model to one that claims only what holds for the original.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { parametersIn } from "../../identifiability/non-rational/lift.ts";
import { spanOf } from "../../identifiability/non-rational/span.ts";
import { symbolsOf } from "../../model/expression.ts";
import { modelFromJson, modelToJson } from "../../model/json.ts";
import { cutToOutputs } from "../../model/model.ts";
import { parseExpression } from "../../model/parse.ts";
import type { Model } from "../../model/types.ts";
import type { Identifiability, Reparametrization, Result } from "../../result.ts";
import { readClaim } from "../certificate/certificate.ts";
import { namesWith } from "../certificate/contradiction.ts";
import { withSingular } from "../certificate/singular.ts";
import { localAnalysisOf, unknownRank } from "../certificate/verify-local.ts";
import { STATED_CERTIFIED } from "../stated/certificate.ts";
import {
  functionsOf,
  isFaithful,
  isIdentifiable,
  type Knowledge,
  needsNoChange,
  partialResult,
  specializationOf,
  verdictsOf,
} from "./knowledge.ts";
import { lowerReparametrization } from "./lower.ts";
import { hasTiedStates, LIFTED_EXACT_CLAIM, LIFTED_RANK_CLAIM, liftedChecks, TIED_STATES } from "./verify.ts";

const GLOBAL_CLAIM = "the global verdicts, found in a rational model that has all the original's solutions";

/** If nothing is unidentifiable, the model is its own locally identifiable model. */
export function withLocalModel(model: Model, local: Result): Result {
  const isLocal = namesWith(local.identifiability as Identifiability, "non", "open").length === 0;
  return isLocal ? { ...local, localReparametrization: unchanged(model) } : local;
}

export function conclude(knowledge: Knowledge, found: Result, wantsModel: boolean, random: Random): Result {
  const { whole, lifting, determined } = knowledge;
  const partial = partialResult(knowledge);
  const undecided = (result: Result, reason: string): Result => ({ ...result, status: "undecided", reason });
  const lowered =
    found.status === "global" && found.reparametrization && !needsNoChange(knowledge)
      ? lowerReparametrization(found.reparametrization, lifting, determined, random)
      : null;
  const isTied = lowered && !whole.experiments && hasTiedStates(readClaim(whole, lowered), random);
  const field = identifiableField(knowledge, found, isTied === false, random);
  if (typeof field === "string") return undecided(partial, field);
  const probabilistic = [...(partial.claims?.probabilistic ?? []), GLOBAL_CLAIM];
  const identified: Result = { ...partial, ...field, claims: { exact: [], probabilistic } };
  if (!wantsModel) return { ...identified, status: "done", reason: null };

  // The lifted model may have more parameters than the original, as K^n beside K and n.
  const count = (candidate: Reparametrization) =>
    Object.keys(candidate.parameters).filter((name) => !whole.known.includes(name)).length;
  const isUsable =
    lowered &&
    count(lowered) === unknownRank(whole, field.identifiability) &&
    // An added state that was taken as measured is so no longer, and with its free start it may hide a parameter.
    (!isTied || namesWith(localAnalysisOf(modelFromJson(lowered.model), random), "non").length === 0);
  const isOwn = isIdentifiable(knowledge) && (!isUsable || isTied);
  const answer = isOwn ? unchanged(whole) : isUsable && withDropped(whole, lowered);
  if (!answer) {
    const cause = found.status === "global" ? "does not carry over to the original" : "was not found";
    return undecided(identified, `a reparametrization of the lifted model ${cause}`);
  }
  const assumptions = [...identified.assumptions, ...(isTied && !isOwn ? [TIED_STATES] : [])];
  for (const { failure: test } of isOwn ? [] : liftedChecks(whole, answer, assumptions, random)) {
    const failure = test?.();
    if (!failure) continue;
    const faults = [...(identified.faults ?? []), `the new model failed its check and is withheld: ${failure}`];
    return undecided({ ...identified, faults }, "the new model failed its check");
  }
  const { localReparametrization: _, ...result } = identified;
  return {
    ...result,
    status: "global",
    reason: null,
    assumptions,
    reparametrization: isOwn ? answer : withSingular(whole, answer),
    claims: whole.experiments
      ? { exact: STATED_CERTIFIED, probabilistic }
      : { exact: [LIFTED_EXACT_CLAIM], probabilistic: [...probabilistic, LIFTED_RANK_CLAIM] },
  };
}

/**
 * The verdicts, functions and fixed values, or why the lifted model does not give them.
 * `isCovered`: a new model with free starts has the same outputs, so nothing but its parameters can be identifiable.
 */
function identifiableField(knowledge: Knowledge, found: Result, isCovered: boolean, random: Random) {
  const { whole, lifting } = knowledge;
  if (isIdentifiable(knowledge)) {
    const functions = functionsOf(knowledge, [], random);
    // An open verdict left the rank a lower bound.
    const identifiability = { ...verdictsOf(knowledge, null), functions, transcendenceDegree: functions.length };
    return {
      identifiability,
      specialization: specializationOf(knowledge, functions, { fixed: {}, degree: 1 }, random),
    };
  }
  const { identifiability: lifted, specialization } = found;
  if (!lifted?.functions || !specialization) return `on the lifted model, ${found.reason}`;
  const functions = functionsOf(knowledge, lifted.functions, random);
  const identifiability = { ...verdictsOf(knowledge, lifted), functions };
  if (namesWith(identifiability, "open").length > 0) return "the lifted model does not settle the open verdicts";
  const wanted = unknownRank(whole, identifiability);
  const { rank } = spanOf(
    functions.map((formula) => parseExpression(formula)),
    whole.known,
    random,
  );
  if (rank < wanted) {
    const freedom = lifting.model.experiments ? "" : ", whose added states may start anywhere,";
    return `the lifted model${freedom} identifies only ${rank} of the ${wanted} combinations that the original does`;
  }
  if (specialization.degree !== 1 && !isCovered && !isFaithful(knowledge)) {
    return "several sets of parameters fit the lifted model, and it is not known whether all fit the original";
  }
  return { identifiability, specialization: specializationOf(knowledge, functions, specialization, random) };
}

function withDropped(whole: Model, found: Reparametrization): Reparametrization {
  const { states } = readClaim(whole, found);
  const used = new Set(symbolsOf(states.values()));
  const dropped = [...whole.states.keys()].filter((name) => !used.has(name));
  return { ...found, ...(dropped.length > 0 && { dropped }) };
}

/** The model as its own answer, without what reaches no output. */
function unchanged(whole: Model): Reparametrization {
  const { nominal: _, cancelled: __, switches: ___, ...model } = cutToOutputs(whole);
  const itself = (names: Iterable<string>) => Object.fromEntries([...names].map((name) => [name, name]));
  const found = {
    model: modelToJson(model),
    parameters: itself(parametersIn(model)),
    states: itself(model.states.keys()),
  };
  return withDropped(whole, found);
}
