// The global stages for stated experiments and unknown inputs. Their identifiable field is found between two bounds:
// what finitely many Taylor coefficients determine lies in it, and a certified new model shows that nothing more does.
import { parametersIn } from "../identifiability/non-rational/lift.ts";
import type { StatedField as FieldFromBelow, StatedQuestion } from "../identifiability/routes/experiments/route.ts";
import type { Model } from "../model/types.ts";
import type { StatedProblem } from "../reparametrization/stated/answer.ts";
import type { GenericQuestion } from "../reparametrization/stated/candidate.ts";
import { STATED_CERTIFIED } from "../reparametrization/stated/certificate.ts";
import type { StatedReduction } from "../reparametrization/stated/reduction.ts";
import type { Identifiability, Reparametrization, Verdict } from "../result.ts";
import type { Wishes } from "./request.ts";
import { DONE, type Ending, type Run, undecided } from "./run.ts";
import { type Analysis, certifiedClaims, GLOBAL_CLAIM } from "./stages.ts";

/** The first round takes about a tenth of a second for each Gröbner basis, and the last some minutes. */
const FIRST_ROUND_WORK = 2e7;
const ROUND_GROWTH = 8;
const LAST_ROUND_WORK = 5e10;

const EVENT_CLAIM =
  "what the states just before an event tell, for generic times: they were seen to obey no relation of low degree";

const TOO_LITTLE = "the global stage could not use all that the experiments show";
const NO_MODEL = "the search found no model over the identifiable functions, so there may be more of those";
const NO_MODEL_WITH_INPUTS = "the search found no model with the same unknown inputs and only identifiable parameters";

export async function statedStages(
  model: Model,
  local: Identifiability,
  wishes: Wishes,
  run: Run,
  analyse: Analysis,
): Promise<Ending> {
  const isIdentifiable = Object.values(local.parameters).every((verdict) => verdict === "at-least-local");
  const reduction = await run.step("specialization", "stated-specialization", { model, isIdentifiable });
  const rank = local.transcendenceDegree - parametersIn(model).filter((name) => model.known.includes(name)).length;
  if (wishes.goal !== "identify" && !run.isNested) await localModel(reduction, rank, run);
  if (wishes.goal === "local-model" && run.result.localReparametrization) return DONE;

  const question = {
    model: reduction.model,
    hints: reduction.hints,
    members: [],
    rank,
    experiments: local.experiments,
  };
  const first = await fieldFromBelow(question, reduction, run);
  const ending = await certifyField(first, reduction, wishes, run, analyse);
  if (ending.status !== "undecided" || !model.experiments || !first.functions?.length) return ending;
  const second = await fieldFromBelow({ ...question, members: first.members, isThorough: true }, reduction, run);
  return second.members.length > first.members.length ? certifyField(second, reduction, wishes, run, analyse) : ending;
}

/** Looks for a new model over the functions that were found. One that is certified shows that there are no more. */
async function certifyField(
  { members, functions }: FieldFromBelow,
  reduction: StatedReduction,
  wishes: Wishes,
  run: Run,
  analyse: Analysis,
): Promise<Ending> {
  if (!functions) return undecided("the equations on the outputs' Taylor coefficients could not be solved");
  const field = await run.step("simplifying the identifiable functions", "stated-field", {
    reduction,
    members,
    functions,
  });
  if (field.rank < (run.result.identifiability?.transcendenceDegree ?? 0)) return undecided(TOO_LITTLE);
  const problem = { reduction, field };
  run.recordMembers(field.members.filter((name) => !reduction.coordinates.has(name)));
  // From a generic start, the Taylor coefficients that were used are known to be enough.
  const isGeneric = !reduction.original.experiments;
  if (isGeneric) recordField(problem, run);
  if (isGeneric && wishes.goal === "identify") return DONE;

  const found = await newModel(problem, run, analyse);
  if (!found) return undecided(isGeneric ? NO_MODEL_WITH_INPUTS : NO_MODEL);
  recordField(problem, run);
  if (wishes.goal === "identify") return DONE;
  run.record({ reparametrization: found });
  run.claim("exact", isGeneric ? await certifiedClaims() : STATED_CERTIFIED);
  return { status: "global", reason: null };
}

/** There is one where scalings and parameters without effect are all that is not identifiable. */
async function localModel(reduction: StatedReduction, rank: number, run: Run): Promise<void> {
  if (reduction.effective?.length !== rank) return;
  const found = await run.step("finding a locally identifiable model", "stated-local-model", reduction);
  if (!found) return;
  run.record({ localReparametrization: found.model });
  run.recordFixed(found.fixed, null);
  run.claim("exact", STATED_CERTIFIED);
}

/** Rounds of growing work. What one round shows to be global stands at a limit, and makes the next round easier. */
async function fieldFromBelow(
  question: Omit<StatedQuestion, "maxWork">,
  { coordinates }: StatedReduction,
  run: Run,
): Promise<FieldFromBelow> {
  let { members } = question;
  for (let maxWork = FIRST_ROUND_WORK; ; maxWork *= ROUND_GROWTH) {
    const found: FieldFromBelow = await run.step("finding the fibre", "route-experiments", {
      ...question,
      members,
      maxWork,
    });
    members = found.members;
    run.recordMembers(members.filter((name) => !coordinates.has(name)));
    if (members.length > 0 || found.functions) run.claim("probabilistic", [GLOBAL_CLAIM]);
    if (found.usesEvents) run.claim("probabilistic", [EVENT_CLAIM]);
    if (!found.needsWork || maxWork > LAST_ROUND_WORK) return found;
  }
}

/** The old equations if they will do, and otherwise the answers to generic questions, with the experiments taken along. */
async function newModel(problem: StatedProblem, run: Run, analyse: Analysis): Promise<Reparametrization | null> {
  const { found, questions } = await run.step("certificate", "stated-equations", problem);
  const wishes: Wishes = { goal: "reparam", method: "auto", polynomial: false };
  const answer = async (question: GenericQuestion) => {
    const generic = await analyse(
      question.model,
      wishes,
      run.nested(question.model, () => run.announce("finding new states")),
    );
    run.recordFaults(generic.faults ?? []);
    const { status, reparametrization } = generic;
    return status === "global" && reparametrization
      ? run.step("certificate", "stated-answer", { ...problem, question, answer: reparametrization })
      : null;
  };
  let best = found;
  for (const question of questions) best ??= await answer(question);
  return best;
}

/** For a field that is known to be the whole: it settles every verdict, the open ones too. */
function recordField({ field }: StatedProblem, run: Run): void {
  const local = run.result.identifiability as Identifiability;
  const verdictOf = (name: string): Verdict =>
    !field.finite.includes(name) ? "non" : field.members.includes(name) ? "global" : "local";
  for (const [name, verdict] of Object.entries(local.parameters)) {
    if (verdict !== "open" && (verdict === "non") !== (verdictOf(name) === "non"))
      throw new Error(`the local and the global stage disagree on ${name}`);
  }
  const parameters = Object.fromEntries(Object.keys(local.parameters).map((name) => [name, verdictOf(name)]));
  run.record({ identifiability: { ...local, parameters, transcendenceDegree: field.rank, functions: field.listed } });
  run.recordFixed(field.fixed, field.degree);
}
