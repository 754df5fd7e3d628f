import { stringify } from "csv-stringify/sync";
import type { Result, Status, Verdict } from "../../engine/result.ts";
import { experimentNames, localModelOf, type SweptModel, verdictCount } from "../../report/sweep/facts.ts";
import { renderSweepReport } from "../../report/sweep/render.ts";
import type { Backend } from "../run-job.ts";
import { STORED_FORMAT, type Stored } from "../stored-format.ts";
import { estimatedDollars, type Usage } from "../usage.ts";
import type { Plan } from "./plan.ts";
import type { JournalLine, RunFolder } from "./run-folder.ts";

/** "interrupted": its process was killed, or in the cloud its ticks kept failing or a request was denied. All but "done" can be resumed. */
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
    /** These four are left out where there is none: notices, open verdicts, stated experiments and a local model. */
    readonly notices?: readonly string[];
    readonly open?: number;
    readonly experiments?: number;
    readonly hasLocalModel?: true;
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

const counting = (verdict: Verdict) => (row: Row) => verdictCount(row.result, verdict);

const COLUMNS: Record<string, (row: Row) => string | number | null | undefined> = {
  id: ({ id }) => id,
  status: ({ status }) => status,
  seconds: ({ seconds }) => seconds,
  states: ({ result: { model } }) => model && Object.keys(model.states).length,
  parameters: ({ result: { identifiability } }) => identifiability && Object.keys(identifiability.parameters).length,
  global: counting("global"),
  local: counting("local"),
  at_least_local: counting("at-least-local"),
  non: counting("non"),
  transcendence_degree: ({ result }) => result.identifiability?.transcendenceDegree,
  observable_dimension: ({ result }) => result.identifiability?.observableDimension,
  experiments: ({ result }) => result.identifiability?.experiments,
  degree: ({ result }) => result.specialization?.degree,
  path: ({ path }) => path,
  reason: ({ reason }) => reason?.slice(0, CELL_CHARACTERS),
  open: counting("open"),
  stated_experiments: ({ experiments }) => experiments,
  local_model: ({ hasLocalModel }) => hasLocalModel && "yes",
  notices: ({ notices }) => notices?.join(" ").slice(0, CELL_CHARACTERS),
};

const csvLine = (cells: readonly unknown[]) => stringify([cells], { escape_formulas: true, quoted_match: /[\r;\t]/ });

function entryOf({ id, seconds, reused }: JournalLine, path: string, result: Result): Summary["models"][number] {
  const { status, reason, notices } = result;
  const [open, experiments] = [verdictCount(result, "open"), experimentNames(result).length];
  return {
    ...{ id, path, status, reason, seconds: Number(seconds.toFixed(3)), reused },
    ...(notices?.length ? { notices } : {}),
    ...(open ? { open } : {}),
    ...(experiments ? { experiments } : {}),
    ...(localModelOf(result) && { hasLocalModel: true }),
  };
}

function* withResults(folder: RunFolder, rows: Summary["models"]): Generator<SweptModel> {
  for (const { id, seconds } of rows) {
    const result = folder.readResult(id);
    if (result) yield { id, seconds, result };
  }
}

/** Writes summary.json, summary.csv and index.html. It holds one result at a time, since all may not fit in memory. */
export function writeSummary(folder: RunFolder, plan: Plan, state: SweepState, usage: Usage): Summary {
  const journal = folder.readJournal();
  const rows: Summary["models"][number][] = [];
  const csv = [csvLine(Object.keys(COLUMNS))];
  const pending: string[] = [];
  for (const { id, path } of plan.models) {
    const line = journal.get(id);
    const result = line && folder.readResult(id);
    if (!line || !result) pending.push(id);
    else {
      const row = entryOf(line, path, result);
      rows.push(row);
      csv.push(csvLine(Object.values(COLUMNS).map((cell) => cell({ ...row, result }))));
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
    models: rows,
    pending,
    skipped: plan.skipped,
  };
  folder.write("summary.json", `${JSON.stringify(summary, null, 2)}\n`);
  folder.write("summary.csv", csv.join(""));
  const report = { source: plan.source, models: withResults(folder, rows), skipped: plan.skipped, pending };
  folder.writeReport((writeFile) => renderSweepReport(report, writeFile));
  return summary;
}
