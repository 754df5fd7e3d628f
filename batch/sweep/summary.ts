import { stringify } from "csv-stringify/sync";
import type { Result, Status, Verdict } from "../../engine/result.ts";
import { renderSweepReport } from "../../report/sweep/render.ts";
import type { Backend } from "../run-job.ts";
import { STORED_FORMAT, type Stored } from "../stored-format.ts";
import { estimatedDollars, type Usage } from "../usage.ts";
import type { Plan } from "./plan.ts";
import type { JournalLine, RunFolder } from "./run-folder.ts";

/** "interrupted": its process was killed, or its coordinator kept failing. All but "done" can be resumed. */
export type SweepState = "running" | "done" | "cancelled" | "budget" | "interrupted";

/** RUN/summary.json. `total` is the models with a result, which `counts` sorts by status, plus the pending ones. */
export interface Summary extends Stored {
  readonly state: SweepState;
  readonly source: string;
  readonly backend: Backend;
  readonly cloudRun: string | null;
  readonly total: number;
  readonly counts: Partial<Record<Status, number>>;
  readonly reused: number;
  readonly usage: Usage & { readonly estimatedDollars: number };
  readonly models: readonly (Pick<JournalLine, "id" | "status" | "seconds" | "reused"> & {
    readonly path: string;
    readonly reason: string | null;
  })[];
  readonly pending: readonly string[];
  readonly skipped: readonly string[];
}

export interface SweepProgress {
  readonly finished: number;
  readonly total: number;
  readonly counts: Summary["counts"];
}

export function progressOf(plan: Plan, lines: Iterable<Pick<JournalLine, "status">>): SweepProgress {
  const counts: Summary["counts"] = {};
  let finished = 0;
  for (const { status } of lines) {
    counts[status] = (counts[status] ?? 0) + 1;
    finished++;
  }
  return { finished, total: plan.models.length, counts };
}

/** Spreadsheets hold 32,767 characters in a cell. */
const CELL_CHARACTERS = 32_000;

type Row = Summary["models"][number] & { readonly result: Result };

function verdictCount(verdict: Verdict): (row: Row) => number | undefined {
  return ({ result: { identifiability } }) =>
    identifiability ? Object.values(identifiability.parameters).filter((found) => found === verdict).length : undefined;
}

const COLUMNS: Record<string, (row: Row) => string | number | null | undefined> = {
  id: ({ id }) => id,
  status: ({ status }) => status,
  seconds: ({ seconds }) => seconds,
  states: ({ result: { model } }) => model && Object.keys(model.states).length,
  parameters: ({ result: { identifiability } }) => identifiability && Object.keys(identifiability.parameters).length,
  global: verdictCount("global"),
  local: verdictCount("local"),
  at_least_local: verdictCount("at-least-local"),
  non: verdictCount("non"),
  transcendence_degree: ({ result }) => result.identifiability?.transcendenceDegree,
  observable_dimension: ({ result }) => result.identifiability?.observableDimension,
  experiments: ({ result }) => result.identifiability?.experiments,
  degree: ({ result }) => result.specialization?.degree,
  path: ({ path }) => path,
  reason: ({ reason }) => reason?.slice(0, CELL_CHARACTERS),
};

function toCsv(rows: readonly Row[]): string {
  const cells = rows.map((row) => Object.values(COLUMNS).map((cell) => cell(row)));
  return stringify([Object.keys(COLUMNS), ...cells], { escape_formulas: true, quoted_match: /[\r;\t]/ });
}

/** Writes summary.json, summary.csv and index.html from the results that the folder holds. */
export function writeSummary(folder: RunFolder, plan: Plan, state: SweepState, usage: Usage): Summary {
  const journal = folder.readJournal();
  const rows: Row[] = [];
  const pending: string[] = [];
  for (const { id, path } of plan.models) {
    const line = journal.get(id);
    const result = line && folder.readResult(id);
    if (!line || !result) pending.push(id);
    else {
      const seconds = Number(line.seconds.toFixed(3));
      rows.push({ id, path, status: result.status, reason: result.reason, seconds, reused: line.reused, result });
    }
  }
  const summary: Summary = {
    format: STORED_FORMAT,
    state,
    source: plan.source,
    backend: plan.settings.backend,
    cloudRun: plan.cloudRun,
    total: plan.models.length,
    counts: progressOf(plan, rows).counts,
    reused: rows.filter(({ reused }) => reused).length,
    usage: { ...usage, estimatedDollars: plan.cloudRun === null ? 0 : estimatedDollars(usage) },
    models: rows.map(({ result: _result, ...row }) => row),
    pending,
    skipped: plan.skipped,
  };
  folder.write("summary.json", `${JSON.stringify(summary, null, 2)}\n`);
  folder.write("summary.csv", toCsv(rows));
  folder.write("index.html", renderSweepReport({ source: plan.source, models: rows, skipped: plan.skipped, pending }));
  return summary;
}
