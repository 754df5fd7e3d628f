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

export function stateCount({ model }: Result): number | undefined {
  return model ? Object.keys(model.states).length : undefined;
}

export function unknownVerdicts({ identifiability }: Result): [string, Verdict][] | undefined {
  return identifiability ? Object.entries(identifiability.parameters) : undefined;
}

export const grouped = (count: number) => count.toLocaleString("en-US");

export const counted = (count: number, noun: string) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
