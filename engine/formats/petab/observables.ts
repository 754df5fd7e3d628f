import { claimName } from "../../model/model.ts";
import { isName } from "../../model/tokens.ts";
import type { Assumptions } from "../sbml/assumptions.ts";
import type { Row } from "../table.ts";
import { grouped } from "./periods.ts";
import { byId, type Cell, cellOf, listIn, type ProblemRow, type Tables } from "./tables.ts";

export const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{Nd}_]+/gu) ?? [];

/** An observable that is measured, or any one if the problem has no measurements. */
export interface Observable {
  /** Its id, if that is a name. */
  readonly name: string;
  readonly row: ProblemRow;
  readonly placeholders: readonly string[];
  /** For each of its measurements, the values of the placeholders. */
  readonly overrides: ReadonlyMap<Row, readonly Cell[]>;
}

/** The nearest name to an id that no tool checked. */
export function asName(id: string): string {
  if (isName(id)) return id;
  const joined = wordsOf(id).join("_");
  return isName(joined) ? joined : `id_${joined}`;
}

export function readObservables(tables: Tables, version: 1 | 2, assumptions: Assumptions): Observable[] {
  const rows = byId(tables.observables, "observableId");
  const measurements = grouped(tables.measurements, (row) => row.required("observableId"));
  for (const [id, [first]] of measurements)
    if (!rows.has(id)) throw first.invalid(`the observableId ${id} is not defined`);
  const taken = new Set(rows.keys());
  return [...rows].flatMap(([id, row]) => {
    if (!measurements.has(id) && measurements.size > 0) {
      assumptions.add("observables without measurements are not outputs", id);
      return [];
    }
    const name = isName(id) ? id : claimName(asName(id), taken);
    if (name !== id) assumptions.add("observables whose ids are not names are renamed", `${name} for "${id}"`);
    const placeholders = version === 1 ? numberedPlaceholders(row, id) : listIn(row, "observablePlaceholders");
    const measured = measurements.get(id) ?? [];
    const overrides = new Map(measured.map((measurement) => [measurement, overridesOf(measurement, placeholders)]));
    return [{ name, row, placeholders, overrides }];
  });
}

function numberedPlaceholders(row: Row, id: string): string[] {
  const numbers = wordsOf(row.cell("observableFormula")).flatMap((word) => {
    const match = /^observableParameter(\d+)_(.*)$/.exec(word);
    return match?.[2] === id ? [Number(match[1])] : [];
  });
  const ordered = [...new Set(numbers)].sort((a, b) => a - b);
  if (ordered.some((value, index) => value !== index + 1)) {
    throw row.invalid(`the placeholders of ${id} must be numbered from 1 without gaps`);
  }
  return ordered.map((value) => `observableParameter${value}_${id}`);
}

function overridesOf(measurement: Row, placeholders: readonly string[]): Cell[] {
  const column = "observableParameters";
  const texts = listIn(measurement, column);
  if (texts.length === placeholders.length) return texts.map((text) => cellOf(measurement, column, text));
  const counts = `${texts.length} ${column} for ${placeholders.length} placeholder(s)`;
  throw measurement.invalid(`there are ${counts} of ${measurement.cell("observableId")}`);
}

/** The ids in the noise model: in its formulas, in its overrides, and in what a condition gives to one of those. */
export function noiseIds(
  tables: Tables,
  settings: Iterable<ReadonlyMap<string, Cell>>,
  isInModel: (id: string) => boolean,
): Set<string> {
  const ids = new Set([
    ...tables.observables.flatMap((row) => wordsOf(row.cell("noiseFormula"))),
    ...[...new Set(tables.measurements.map((row) => row.cell("noiseParameters")))].flatMap(wordsOf),
  ]);
  for (const table of settings) {
    for (const [target, { text }] of table)
      if (ids.has(target) && !isInModel(target)) for (const id of wordsOf(text)) ids.add(id);
  }
  return ids;
}
