import { CsvError, parse } from "csv-parse/sync";
import { InputError, type Place } from "../errors.ts";

export interface Row {
  readonly line: number;
  /** Trimmed, and empty where the row or the table has no such column. */
  cell(column: string): string;
  required(column: string): string;
  /** Its column counts cells, not characters. */
  placeOf(column: string): Place;
  /** An error that names the file and the line. */
  invalid(cause: string): InputError;
}

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

const DELIMITERS = ["\t", ";", ","];

/**
 * Reads a table as spreadsheets save it. The header is the first line with the first of the `needed` columns, in any
 * case, and shows the delimiter. Titles above it, blank rows and rows that start with # are passed over.
 */
export function readTable(text: string, file: string, needed: readonly string[]): Table {
  const lines = text.split(/\r\n?|\n/);
  const key = needed[0].toLowerCase();
  const hasKey = (line: string) => line.split(/[\t;,]/).some((cell) => bare(cell).toLowerCase() === key);
  const start = lines.findIndex((line) => !line.startsWith("#") && hasKey(line));
  if (start === -1) throw new InputError("invalid", `${file} has no header with the column ${needed[0]}`);
  const delimiter = DELIMITERS.find((candidate) => lines[start].includes(candidate)) ?? "\t";
  const [{ cells: columns }, ...records] = recordsOf(lines, start, delimiter, file);

  const exact = new Map(columns.map((column, index) => [column, index]));
  const anyCase = new Map(columns.map((column, index) => [column.toLowerCase(), index]));
  const indexOf = (column: string) => exact.get(column) ?? anyCase.get(column.toLowerCase()) ?? -1;
  const invalidAt = (line: number, cause: string) => new InputError("invalid", `${file}, line ${line}: ${cause}`);
  const absent = needed.find((column) => indexOf(column) === -1);
  if (absent) throw invalidAt(start + 1, `the column ${absent} is missing`);
  const repeated = columns.find((column, index) => column !== "" && exact.get(column) !== index);
  if (repeated) throw invalidAt(start + 1, `the column ${repeated} appears twice`);

  const rows = records.map(({ cells, line }): Row => {
    const invalid = (cause: string) => invalidAt(line, cause);
    const stray = cells.find((cell, index) => cell !== "" && index >= columns.length);
    if (stray) throw invalid(`"${stray}" is under no column; quote a cell that holds the delimiter`);
    const cell = (column: string) => cells[indexOf(column)] ?? "";
    const required = (column: string) => {
      if (cell(column) === "") throw invalid(`${column} is empty`);
      return cell(column);
    };
    return { line, cell, required, invalid, placeOf: (column) => ({ file, line, column: indexOf(column) + 1 }) };
  });
  return { columns: columns.filter((column) => column !== ""), rows };
}

const bare = (cell: string) => cell.trim().replace(/^"(.*)"$/, "$1");

function recordsOf(lines: readonly string[], start: number, delimiter: string, file: string) {
  const records: { cells: string[]; line: number }[] = [];
  try {
    parse("\n".repeat(start) + lines.slice(start).join("\n"), {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      on_record(record: string[], { lines: line }) {
        const cells = record.map((cell) => cell.trim());
        if (cells.some((cell) => cell !== "") && !cells[0].startsWith("#")) records.push({ cells, line });
        return null;
      },
    });
  } catch (error) {
    throw error instanceof CsvError ? new InputError("invalid", `${file}: ${error.message}`) : error;
  }
  return records;
}
