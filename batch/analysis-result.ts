import { InputError, WorkLimitExceeded } from "../engine/errors.ts";
import { withExchangeVerdicts } from "../engine/identifiability/exchanges/verdicts.ts";
import type { AnalysisRequest } from "../engine/pipeline/request.ts";
import { CERTIFIED } from "../engine/reparametrization/certificate/claims.ts";
import { emptyResult, formatOf, type Result, type Status } from "../engine/result.ts";
import type { JobOutcome, Limit } from "./outcome.ts";

const CAUSES: Record<Limit, string> = {
  time: "the time limit was reached",
  memory: "the memory limit was reached",
  budget: "the run's budget was used up",
  cancelled: "the run was cancelled",
};

/** Says in words which limit ended a job, and where. */
export function describeStop({ limit, stage }: { readonly limit: Limit; readonly stage: string | null }): string {
  return stage === null ? `${CAUSES[limit]} before the first stage` : `${CAUSES[limit]} in the stage "${stage}"`;
}

/** Adds the claims and verdicts that follow from what was found beside the job, which the job itself never saw. */
export function withEarlyFindings(partial: Result): Result {
  const { localReparametrization, model, claims } = partial;
  if (!localReparametrization || model?.experiments || !claims) return withExchangeVerdicts(partial);
  return withExchangeVerdicts({
    ...partial,
    claims: { ...claims, exact: [...new Set([...claims.exact, ...CERTIFIED])] },
  });
}

/** The result of the job "analysis", however it ended, with everything found until then. */
export function analysisResult(
  outcome: JobOutcome<Result>,
  request?: Pick<AnalysisRequest, "model" | "assumptions" | "notices">,
): Result {
  if (outcome.status === "done") return outcome.output;
  const found = {
    ...(request && { model: request.model, assumptions: request.assumptions }),
    ...(request?.notices && { notices: request.notices }),
    ...outcome.partial,
  };
  const endWith = (status: Status, reason: string): Result =>
    withEarlyFindings({
      ...emptyResult(status, reason),
      ...found,
      format: formatOf(found.model ?? null),
      status,
      reason,
    });
  if (outcome.status === "stopped") return endWith("timeout", describeStop(outcome));
  const { error, stage } = outcome;
  if (error instanceof InputError) return endWith(error.status, error.message);
  if (error instanceof WorkLimitExceeded) return endWith("undecided", error.message);
  return endWith("failed", stage === null ? error.message : `${error.message} (in the stage "${stage}")`);
}
