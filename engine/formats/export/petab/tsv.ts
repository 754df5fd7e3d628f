import type { ProblemRow } from "../../petab/tables.ts";

/** A row's cells, by their columns. */
export type Cells = ReadonlyMap<string, string>;

export const cellsOf = (entries: Readonly<Record<string, string>>): Cells => new Map(Object.entries(entries));

/** A row of the original, with these cells in place of its own. Its columns may be spelled in any case. */
export function edited(row: ProblemRow, changes: Readonly<Record<string, string>> = {}): Cells {
  const spelling = new Map(Object.keys(changes).map((column) => [column.toLowerCase(), column]));
  const own = row.columns.map((column) => [spelling.get(column.toLowerCase()) ?? column, row.cell(column)] as const);
  return new Map([...own, ...Object.entries(changes)]);
}

/** It has the `required` columns, and then each other one in which some row has a value. */
export function writeTable(required: readonly string[], rows: readonly Cells[]): string {
  const columns = new Set(required);
  for (const row of rows) for (const [column, text] of row) if (text !== "") columns.add(column);
  const quoted = (text = "") => (/["\t\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const lines = [[...columns], ...rows.map((row) => [...columns].map((column) => row.get(column)))];
  return lines.map((cells) => `${cells.map(quoted).join("\t")}\n`).join("");
}
