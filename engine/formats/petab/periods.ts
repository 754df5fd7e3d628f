// The two versions of PEtab describe experiments differently. Both come to a list of courses.
import type { Row } from "../table.ts";
import { byId, type Cell, cellOf, optionalCell, type Tables } from "./tables.ts";

/** What a period changes in the model, by the target's id. */
export type Settings = ReadonlyMap<string, Cell>;

/** One run of the model, and the measurements that are taken in it. */
export interface Course {
  /** From the ids of the tables. It need not be unique. */
  readonly name: string;
  /** The settings of the pre-equilibration. */
  readonly rest: Settings | null;
  /** At least one, by increasing time. */
  readonly periods: readonly { readonly start: number; readonly settings: Settings }[];
  readonly measurements: readonly Row[];
}

export interface Design {
  readonly version: 1 | 2;
  /** There is at least one. Without any measurement, all that the tables define count. */
  readonly courses: readonly Course[];
  readonly conditions: ReadonlySet<string>;
  readonly preequilibrations: ReadonlySet<string>;
}

const plainCourse = (measurements: readonly Row[]): Course => ({
  name: "default",
  rest: null,
  periods: [{ start: 0, settings: new Map() }],
  measurements,
});

function lookUp<T>(table: ReadonlyMap<string, T>, row: Row, column: string): T {
  const found = table.get(row.required(column));
  if (found === undefined) throw row.invalid(`the ${column} ${row.cell(column)} is not defined`);
  return found;
}

export function designOfVersion1(tables: Tables): Design {
  const settings = new Map(
    [...byId(tables.conditions, "conditionId")].map(([id, row]) => {
      const targets = row.columns.filter(
        (column) => !/^condition(Id|Name)$/i.test(column) && optionalCell(row, column),
      );
      return [id, new Map(targets.map((target) => [target, cellOf(row, target)]))];
    }),
  );
  const [SIMULATION, REST] = ["simulationConditionId", "preequilibrationConditionId"];
  for (const measurement of tables.measurements) {
    lookUp(settings, measurement, SIMULATION);
    if (optionalCell(measurement, REST)) lookUp(settings, measurement, REST);
  }
  const measured = grouped(tables.measurements, (row) => row.cell(SIMULATION));
  const conditions = new Set([...settings.keys()].filter((id) => measured.size === 0 || measured.has(id)));
  const courses = [...conditions].flatMap((id) => {
    const byRest =
      measured.size === 0 ? new Map([["", []]]) : grouped(measured.get(id) ?? [], (row) => optionalCell(row, REST));
    return [...byRest].map(([rest, measurements]) => ({
      name: rest && byRest.size > 1 ? `${id}_after_${rest}` : id,
      rest: settings.get(rest) ?? null,
      periods: [{ start: 0, settings: settings.get(id) as Settings }],
      measurements,
    }));
  });
  const preequilibrations = new Set(tables.measurements.map((row) => optionalCell(row, REST)).filter(Boolean));
  return { version: 1, courses: courses.length > 0 ? courses : [plainCourse([])], conditions, preequilibrations };
}

export function designOfVersion2(tables: Tables): Design {
  const changes = grouped(tables.conditions, (row) => row.required("conditionId"));
  const experiments = grouped(tables.experiments, (row) => row.required("experimentId"));
  const measured = grouped(tables.measurements, (row) => optionalCell(row, "experimentId"));
  if (measured.size === 0) for (const id of experiments.keys()) measured.set(id, []);
  const conditions = new Set<string>();
  const preequilibrations = new Set<string>();
  const settingsOf = (rows: readonly Row[], used: Set<string>) => {
    const settings = new Map<string, Cell>();
    for (const row of rows.filter((candidate) => optionalCell(candidate, "conditionId"))) {
      used.add(row.cell("conditionId"));
      for (const change of lookUp(changes, row, "conditionId")) {
        const [target, value] = [change.required("targetId"), cellOf(change, "targetValue")];
        if ((settings.get(target) ?? value).text !== value.text)
          throw change.invalid(`${target} is set twice in one period`);
        settings.set(target, value);
      }
    }
    return settings;
  };
  const courses = [...measured]
    .filter(([name]) => name !== "")
    .map(([name, measurements]): Course => {
      const rows = experiments.get(name) ?? lookUp(experiments, measurements[0], "experimentId");
      const byStart = grouped(rows, startOf);
      const resting = byStart.get(-Infinity);
      byStart.delete(-Infinity);
      const rest = resting ? settingsOf(resting, preequilibrations) : null;
      const periods = [...byStart]
        .sort(([a], [b]) => a - b)
        .map(([start, period]) => ({ start, settings: settingsOf(period, conditions) }));
      return { name, rest, periods: periods.length > 0 ? periods : plainCourse([]).periods, measurements };
    });
  if (measured.has("") || courses.length === 0) courses.push(plainCourse(measured.get("") ?? []));
  return { version: 2, courses, conditions, preequilibrations };
}

/** All that is in force in each period of a course. In version 2 a change lasts until a later one replaces it. */
export function settingsInForce({ rest, periods }: Course, version: 1 | 2): Settings[] {
  let inForce: Settings = (version === 2 && rest) || new Map();
  return periods.map(({ settings }) => {
    inForce = new Map([...inForce, ...settings]);
    return inForce;
  });
}

function startOf(row: Row): number {
  const time = row.required("time");
  if (/^-inf/i.test(time)) return -Infinity;
  if (Number.isFinite(Number(time))) return Number(time);
  throw row.invalid(`the time ${time} is neither a number nor -inf`);
}

/** Infinity for a measurement at steady state. */
export function timeOf(measurement: Row): number {
  const time = measurement.required("time").replace("−", "-");
  if (/^\+?inf(inity)?$/i.test(time)) return Infinity;
  if (Number.isFinite(Number(time))) return Number(time);
  throw measurement.invalid(`the time ${time} is neither a number nor inf`);
}

export function grouped<T, Key>(items: readonly T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
