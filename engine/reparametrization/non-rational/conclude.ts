// From a result on the lifted model to one that claims only what holds for the original.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { InputError } from "../../errors.ts";
import { analyseLocally } from "../../identifiability/local/analyse.ts";
import { closeUnderTerms } from "../../identifiability/non-rational/deduce.ts";
import type { Lifting } from "../../identifiability/non-rational/lift.ts";
import { isRational, symbolsOf } from "../../model/expression.ts";
import { modelToJson } from "../../model/json.ts";
import { parametersOf, substituteInModel } from "../../model/model.ts";
import { parseExpression } from "../../model/parse.ts";
import { formatExpression } from "../../model/print.ts";
import type { Model } from "../../model/types.ts";
import type { Identifiability, Reparametrization, Result, Specialization, Verdict } from "../../result.ts";
import { readClaim } from "../certificate/certificate.ts";
import { spanOf } from "../certificate/check.ts";
import { withSingular } from "../certificate/singular.ts";
import { lowerFixedValue, lowerFormula, lowerReparametrization } from "./lower.ts";
import { LIFTED_EXACT_CLAIM, LIFTED_RANK_CLAIM, liftedChecks, TIED_STATES } from "./verify.ts";

export interface Knowledge {
  readonly whole: Model;
  readonly lifting: Lifting;
  /** The result of the original's local analysis. */
  readonly local: Result;
  /** Names, old and added, that the original's data determine. */
  readonly determined: ReadonlySet<string>;
}

const GLOBAL_CLAIM = "the global verdicts, found in a rational model that has all the original's solutions";

/** The local verdicts, raised to global where that is known. */
export function partialResult(knowledge: Knowledge): Result {
  const lifted = Object.fromEntries(knowledge.lifting.added.map(({ name, term }) => [name, formatExpression(term)]));
  return { ...knowledge.local, lifted, identifiability: verdictsOf(knowledge, null) };
}

export function needsNoChange(knowledge: Knowledge): boolean {
  const { states } = knowledge.local.identifiability as Identifiability;
  return (
    isIdentifiable(knowledge) && [...knowledge.lifting.original.states.keys()].every((name) => states[name] !== "non")
  );
}

export function conclude(knowledge: Knowledge, found: Result, wantsModel: boolean, random: Random): Result {
  const partial = partialResult(knowledge);
  const field = identifiableField(knowledge, found, random);
  if (typeof field === "string") return { ...partial, status: "undecided", reason: field };
  const probabilistic = [...(partial.claims?.probabilistic ?? []), GLOBAL_CLAIM];
  const identified: Result = { ...partial, ...field, claims: { exact: [], probabilistic } };
  if (!wantsModel) return { ...identified, status: "done", reason: null };

  const { whole, lifting, determined } = knowledge;
  const isUsable = found.status === "global" && found.reparametrization && !needsNoChange(knowledge);
  const candidates = [
    isUsable ? lowerReparametrization(found.reparametrization, lifting, determined) : null,
    isIdentifiable(knowledge) ? identity(lifting.original) : null,
  ];
  const answer = candidates.find(
    (candidate) =>
      candidate &&
      liftedChecks(readClaim(whole, candidate), [TIED_STATES], random).every(({ failure }) => !failure?.()),
  );
  if (!answer) {
    const cause = found.status === "global" ? "does not carry over to the original" : "was not found";
    return { ...identified, status: "undecided", reason: `a reparametrization of the lifted model ${cause}` };
  }
  const cut = [...whole.states.keys()].filter((name) => !lifting.original.states.has(name));
  const hasAddedStates = Object.values(answer.states).some((formula) => !isRational([parseExpression(formula)]));
  return {
    ...identified,
    status: "global",
    reason: null,
    assumptions: [...identified.assumptions, ...(hasAddedStates ? [TIED_STATES] : [])],
    reparametrization: withSingular(whole, { ...answer, dropped: [...(answer.dropped ?? []), ...cut] }),
    claims: { exact: [LIFTED_EXACT_CLAIM], probabilistic: [...probabilistic, LIFTED_RANK_CLAIM] },
  };
}

function isIdentifiable({ lifting, determined }: Knowledge): boolean {
  return parametersOf(lifting.original).every((name) => determined.has(name));
}

/** `exact` holds verdicts of the lifted model whose "local" carries over. */
function verdictsOf({ local, determined }: Knowledge, exact: Identifiability | null): Identifiability {
  const base = local.identifiability as Identifiability;
  const raise = (kind: "parameters" | "states") =>
    Object.fromEntries(
      Object.entries(base[kind]).map(([name, verdict]): [string, Verdict] => {
        if (verdict === "non") return [name, verdict];
        if (determined.has(name)) return [name, "global"];
        return [name, exact?.[kind][name] === "local" ? "local" : "at-least-local"];
      }),
    );
  return { ...base, parameters: raise("parameters"), states: raise("states"), functions: null };
}

/** The whole of `identifiability` and `specialization`, or why the lifted model does not give them. */
function identifiableField(
  knowledge: Knowledge,
  found: Result,
  random: Random,
): { identifiability: Identifiability; specialization: Specialization } | string {
  const { whole, lifting, determined } = knowledge;
  const names = parametersOf(whole);
  const singles = names.filter((name) => determined.has(name));
  const reaching = new Set(parametersOf(lifting.original));
  const idle = names.filter((name) => !reaching.has(name) && !whole.known.includes(name)).map((name) => [name, "1"]);
  if (isIdentifiable(knowledge)) {
    return {
      identifiability: { ...verdictsOf(knowledge, null), functions: singles },
      specialization: { fixed: Object.fromEntries(idle), degree: 1 },
    };
  }
  const { specialization } = found;
  if (!found.identifiability?.functions || !specialization) return `on the lifted model, ${found.reason}`;

  // With every term and its ingredients determined, each solution of the lifted model that fits is one of the original.
  const isExact = lifting.added.every(({ term }) => symbolsOf([term]).every((name) => determined.has(name)));
  const identifiability = verdictsOf(knowledge, isExact ? found.identifiability : null);
  const combined = found.identifiability.functions
    .map((formula) => lowerFormula(formula, lifting))
    .filter((formula) => symbolsOf([parseExpression(formula)]).some((name) => !determined.has(name)));
  const functions = [...singles, ...combined];
  const { transcendenceDegree, parameters } = identifiability;
  const rank = spanOf(
    functions.map((formula) => parseExpression(formula)),
    [],
    random,
  ).rank;
  if (rank < transcendenceDegree) {
    return `the lifted model, whose added states may start anywhere, identifies only ${rank} of the ${transcendenceDegree} combinations that the original does`;
  }
  const fixed = [...Object.entries(specialization.fixed).map((entry) => lowerFixedValue(entry, lifting)), ...idle];
  const isOpen = Object.values(parameters).includes("at-least-local") || (!isExact && specialization.degree !== 1);
  if (isOpen)
    return "several sets of parameters fit the lifted model, and it is not known whether all fit the original";
  if (!isSpecialization(knowledge, fixed, random)) {
    return "the parameters to fix in the lifted model do not correspond to parameters of the original";
  }
  return {
    identifiability: { ...identifiability, functions },
    specialization: { fixed: Object.fromEntries(fixed), degree: specialization.degree },
  };
}

/** Whether values that specialize the lifted model do so for the original, with the same degree. */
function isSpecialization({ whole, lifting, local }: Knowledge, fixed: readonly string[][], random: Random): boolean {
  const names = parametersOf(lifting.original);
  const values = new Map(fixed.map(([name, value]) => [name, parseExpression(value)]));
  if (lifting.added.some(({ name }) => values.has(name))) return false;
  const recovered = closeUnderTerms([...parametersOf(lifting.model), ...values.keys()], lifting);
  if (!names.every((name) => recovered.has(name))) return false;
  const { transcendenceDegree, observableDimension } = local.identifiability as Identifiability;
  if (values.size !== parametersOf(whole).length - transcendenceDegree) return false;
  try {
    const special = analyseLocally(substituteInModel(lifting.original, values), random);
    const free = names.filter((name) => !values.has(name));
    return special.transcendenceDegree === free.length && special.observableDimension === observableDimension;
  } catch (error) {
    // A fixed value can put a term outside its domain.
    if (error instanceof InputError || error instanceof DivisionByZero) return false;
    throw error;
  }
}

function identity(model: Model): Reparametrization {
  const itself = (names: Iterable<string>) => Object.fromEntries([...names].map((name) => [name, name]));
  const { states, outputs, inputs, known } = model;
  return {
    model: modelToJson({ states, outputs, inputs, known }),
    parameters: itself(parametersOf(model)),
    states: itself(states.keys()),
  };
}
