import { InputError, type Place } from "../../errors.ts";
import { buildAt } from "../../model/parse.ts";
import { decodeText } from "../decode.ts";
import { inFile } from "../in-file.ts";
import type { Formula } from "../sbml/formula.ts";
import { type Row, readTable } from "../table.ts";
import { parseFormula } from "./parse-formula.ts";
import type { ProblemFiles } from "./problem-file.ts";

export type ReadFile = (name: string) => Promise<Uint8Array>;

export interface ProblemRow extends Row {
  readonly columns: readonly string[];
}

export type Tables = Readonly<
  Record<"parameters" | "observables" | "measurements" | "conditions" | "experiments" | "mappings", ProblemRow[]>
>;

export async function readTables(problem: ProblemFiles, read: ReadFile): Promise<Tables> {
  const rowsOf = async (files: readonly string[], needed: readonly string[]) => {
    const tables: ProblemRow[][] = [];
    for (const file of files) {
      const bytes = await read(file);
      const text = inFile(file, () => decodeText(bytes));
      const { columns, rows } = readTable(text, file, needed);
      tables.push(rows.map((row) => ({ ...row, columns })));
    }
    return tables.flat();
  };
  const isLong = problem.version === 2;
  return {
    parameters: await rowsOf(problem.parameters, ["parameterId", "estimate"]),
    observables: await rowsOf(problem.observables, ["observableId", "observableFormula"]),
    measurements: await rowsOf(problem.measurements, ["observableId", ...(isLong ? [] : ["simulationConditionId"])]),
    conditions: await rowsOf(problem.conditions, ["conditionId", ...(isLong ? ["targetId", "targetValue"] : [])]),
    experiments: await rowsOf(problem.experiments, ["experimentId", "time", "conditionId"]),
    mappings: await rowsOf(problem.mappings, ["petabEntityId", "modelEntityId"]),
  };
}

/** Pandas writes an empty cell as NaN, and R as NA. */
const isBlank = (text: string) => text === "" || /^nan$/i.test(text) || text === "NA";

export function optionalCell(row: Row, column: string): string {
  return isBlank(row.cell(column)) ? "" : row.cell(column);
}

export function listIn(row: Row, column: string): string[] {
  const text = optionalCell(row, column);
  return text === "" ? [] : text.split(";").map((item) => item.trim());
}

/** Rows by their id, which must be unique. */
export function byId<T extends Row>(rows: readonly T[], column: string): Map<string, T> {
  const table = new Map<string, T>();
  for (const row of rows) {
    const id = row.required(column);
    if (table.has(id)) throw row.invalid(`the ${column} ${id} appears twice`);
    table.set(id, row);
  }
  return table;
}

/** A formula, or one of a list, in a table's cell. */
export interface Cell {
  readonly text: string;
  readonly place: Place;
}

export function cellOf(row: Row, column: string, text = row.required(column)): Cell {
  return { text, place: row.placeOf(column) };
}

export function parseCell({ text, place }: Cell, meaningOf: (name: string) => Formula | undefined): Formula {
  if (/^[-+]?\d+,\d+(e[-+]?\d+)?$/i.test(text)) {
    throw new InputError("invalid", `${text} has a decimal comma; write ${text.replace(",", ".")}`, place);
  }
  return buildAt(place, () => parseFormula(text, place, meaningOf));
}
