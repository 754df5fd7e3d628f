// The two versions of PEtab describe experiments differently. Both come to a list of periods.
import type { Row } from "../table.ts";
import { byId, type Cell, cellOf, optionalCell, type Tables } from "./tables.ts";

/** What a period changes in the model, by the target's id. */
export type Settings = ReadonlyMap<string, Cell>;

export interface Design {
  /** The periods in which measurements can fall. There is at least one. */
  readonly periods: readonly Settings[];
  readonly conditions: ReadonlySet<string>;
  readonly preequilibrations: ReadonlySet<string>;
}

function lookUp<T>(table: ReadonlyMap<string, T>, row: Row, column: string): T {
  const found = table.get(row.required(column));
  if (found === undefined) throw row.invalid(`the ${column} ${row.cell(column)} is not defined`);
  return found;
}

export function designOfVersion1(tables: Tables): Design {
  const rows = byId(tables.conditions, "conditionId");
  const preequilibrations = new Set<string>();
  const conditions = new Set(tables.measurements.length === 0 ? rows.keys() : []);
  for (const measurement of tables.measurements) {
    conditions.add(lookUp(rows, measurement, "simulationConditionId").cell("conditionId"));
    if (optionalCell(measurement, "preequilibrationConditionId")) {
      preequilibrations.add(lookUp(rows, measurement, "preequilibrationConditionId").cell("conditionId"));
    }
  }
  const periods = [...rows]
    .filter(([id]) => conditions.has(id))
    .map(([, row]) => {
      const targets = row.columns.filter(
        (column) => !/^condition(Id|Name)$/i.test(column) && optionalCell(row, column),
      );
      return new Map(targets.map((target) => [target, cellOf(row, target)]));
    });
  return { periods: periods.length > 0 ? periods : [new Map()], conditions, preequilibrations };
}

export function designOfVersion2(tables: Tables): Design {
  const changes = grouped(tables.conditions, "conditionId");
  const experiments = grouped(tables.experiments, "experimentId");
  const measured = new Set(tables.measurements.length === 0 ? experiments.values() : []);
  for (const measurement of tables.measurements) {
    if (optionalCell(measurement, "experimentId")) measured.add(lookUp(experiments, measurement, "experimentId"));
  }
  const periods: Settings[] = [];
  const conditions = new Set<string>();
  const preequilibrations = new Set<string>();
  for (const rows of measured) {
    // A change lasts until a later one replaces it.
    const settings = new Map<string, Cell>();
    const starts = [...new Set(rows.map(startOf))].sort((a, b) => a - b);
    for (const start of starts) {
      for (const row of rows.filter((row) => startOf(row) === start && optionalCell(row, "conditionId"))) {
        (start === -Infinity ? preequilibrations : conditions).add(row.cell("conditionId"));
        for (const change of lookUp(changes, row, "conditionId")) {
          settings.set(change.required("targetId"), cellOf(change, "targetValue"));
        }
      }
      if (start > -Infinity || starts.length === 1) periods.push(new Map(settings));
    }
  }
  const measuresPlainModel = tables.measurements.some((measurement) => !optionalCell(measurement, "experimentId"));
  if (measuresPlainModel || periods.length === 0) periods.push(new Map());
  return { periods, conditions, preequilibrations };
}

function startOf(row: Row): number {
  const time = row.required("time");
  if (/^-inf/i.test(time)) return -Infinity;
  if (Number.isFinite(Number(time))) return Number(time);
  throw row.invalid(`the time ${time} is neither a number nor -inf`);
}

function grouped(rows: readonly Row[], column: string): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const group = groups.get(row.required(column)) ?? [];
    groups.set(row.required(column), group);
    group.push(row);
  }
  return groups;
}
