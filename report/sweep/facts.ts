import type { Result, Status, Verdict } from "../../engine/result.ts";

export interface SweptModel {
  readonly id: string;
  readonly result: Result;
  readonly seconds?: number;
}

/** In the order of the charts. */
export const STATUS_MEANINGS: Readonly<Record<Status, string>> = {
  global: "has a form with globally identifiable parameters",
  done: "the analysis that was asked for finished",
  "needs-constant": "has such a form only with an algebraic constant",
  impossible: "proved to have no globally identifiable form",
  undecided: "neither a form nor a proof was found",
  timeout: "the time or memory limit came first",
  unsupported: "outside the method",
  invalid: "not a readable model",
  failed: "a fault of the program or its infrastructure",
};

export const STATUSES = Object.keys(STATUS_MEANINGS) as Status[];

export const VERDICT_MEANINGS: Readonly<Record<Verdict, string>> = {
  global: "globally identifiable",
  "at-least-local": "at least locally identifiable",
  local: "only locally identifiable",
  non: "not identifiable",
  open: "not decided",
};

export const VERDICTS = Object.keys(VERDICT_MEANINGS) as Verdict[];

/** A result of an earlier release has only the second of these, and only with the status `impossible`. */
export const localModelOf = (result: Result) => result.localReparametrization?.model ?? result.localModel;

export const experimentNames = ({ model }: Result) => Object.keys(model?.experiments ?? {});

export function verdictCount({ identifiability }: Result, verdict: Verdict): number | undefined {
  return identifiability
    ? Object.values(identifiability.parameters).filter((found) => found === verdict).length
    : undefined;
}

/** All that the charts and the table need of a model. */
export interface Row {
  readonly id: string;
  readonly status: Status;
  readonly states?: number;
  /** How many parameters have each of VERDICTS. */
  readonly verdicts?: readonly number[];
  readonly seconds?: number;
  readonly notes: string;
  readonly hasNotices: boolean;
  readonly hasLocalModel: boolean;
}

/** More than the table's column can show. */
const MAX_REASON_LENGTH = 200;
/** Without it, like causes sort together. The model's own view has it. */
const PLACE = /^(.*, )?line \d+, column \d+: /;

export function rowOf({ id, result, seconds }: SweptModel): Row {
  const { status, model, identifiability, notices = [], reason } = result;
  const experiments = experimentNames(result).length;
  const hasLocalModel = localModelOf(result) !== undefined;
  const notes = [
    notices.length > 0 && counted(notices.length, "notice"),
    experiments > 0 && counted(experiments, "stated experiment"),
    hasLocalModel && "has a local model",
    reason?.replace(PLACE, "").slice(0, MAX_REASON_LENGTH),
  ];
  return {
    id,
    status,
    states: model ? Object.keys(model.states).length : undefined,
    verdicts: identifiability ? VERDICTS.map((verdict) => verdictCount(result, verdict) ?? 0) : undefined,
    seconds,
    notes: notes.filter(Boolean).join("; "),
    hasNotices: notices.length > 0,
    hasLocalModel,
  };
}

export const grouped = (count: number) => count.toLocaleString("en-US");

export const counted = (count: number, noun: string) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
