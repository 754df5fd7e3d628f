import type { Assumptions } from "../sbml/assumptions.ts";
import type { Formula } from "../sbml/formula.ts";
import type { Row } from "../table.ts";
import type { ProblemNetwork } from "./problem-network.ts";
import { byId, cellOf, listIn, type Tables } from "./tables.ts";

export const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{Nd}_]+/gu) ?? [];

/** The formulas of the observables that are measured. Their placeholders become parameters of the network. */
export function readObservables(
  tables: Tables,
  version: 1 | 2,
  problem: ProblemNetwork,
  assumptions: Assumptions,
): Map<string, Formula> {
  const rows = byId(tables.observables, "observableId");
  const measurements = new Map([...rows.keys()].map((id): [string, Row[]] => [id, []]));
  for (const measurement of tables.measurements) {
    const list = measurements.get(measurement.required("observableId"));
    if (!list) throw measurement.invalid(`the observableId ${measurement.cell("observableId")} is not defined`);
    list.push(measurement);
  }
  const outputs = new Map<string, Formula>();
  for (const [id, row] of rows) {
    const measured = measurements.get(id) ?? [];
    if (measured.length === 0 && tables.measurements.length > 0) {
      assumptions.add("observables without measurements are not outputs", id);
      continue;
    }
    const placeholders = version === 1 ? numberedPlaceholders(row, id) : listIn(row, "observablePlaceholders");
    fillPlaceholders(row, placeholders, measured, problem);
    outputs.set(id, problem.parse(cellOf(row, "observableFormula")));
  }
  return outputs;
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

function fillPlaceholders(
  row: Row,
  placeholders: readonly string[],
  measured: readonly Row[],
  problem: ProblemNetwork,
) {
  const column = "observableParameters";
  const overrides = measured.map((measurement) => {
    const texts = listIn(measurement, column);
    if (texts.length === placeholders.length) return texts.map((text) => cellOf(measurement, column, text));
    const counts = `${texts.length} ${column} for ${placeholders.length} placeholder(s)`;
    throw measurement.invalid(`there are ${counts} of ${row.cell("observableId")}`);
  });
  const place = row.placeOf("observableFormula");
  placeholders.forEach((placeholder, index) => {
    const cells = overrides.map((cells) => cells[index]);
    if (cells.length > 0) problem.assign(placeholder, place, cells);
    else problem.estimated.add(problem.target(placeholder, place).id);
  });
}
