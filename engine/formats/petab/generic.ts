// A PEtab problem as one generic condition, in which every observable is measured.
import { parametersOf } from "../../model/model.ts";
import type { ReadModel } from "../../model/types.ts";
import { inFile } from "../in-file.ts";
import type { ReadOptions } from "../read-options.ts";
import { Assumptions } from "../sbml/assumptions.ts";
import type { Formula } from "../sbml/formula.ts";
import { isState } from "../sbml/network.ts";
import { type Translation, translate } from "../sbml/translate.ts";
import { type Course, grouped, type Settings, settingsInForce } from "./periods.ts";
import type { Problem } from "./problem.ts";
import { cellOf } from "./tables.ts";

/** What a condition's target or a placeholder is in each course where it occurs, as text. */
type Values = ReadonlyMap<Course, string>;

export function asGeneric(problem: Problem, options: ReadOptions): ReadModel {
  const { files, design, network } = problem;
  const inForce = new Map(design.courses.map((course) => [course, settingsInForce(course, design.version)]));
  const periods = [...inForce.values()].flat();
  const values = new Map([...applyConditions(problem, inForce), ...fillPlaceholders(problem)]);
  const outputs = new Map<string, Formula>(
    problem.observables.map(({ name, row }) => [name, network.parse(cellOf(row, "observableFormula"))]),
  );
  joinStandIns(problem, values);
  const unknown = network.unknown();
  const observation = { outputs, isKnown: ({ id }: { id: string }) => !unknown.has(id) };
  const use = {
    conditions: () => periods.map((settings) => network.under(settings)),
    earliest: design.courses.reduce((time, course) => Math.min(time, course.periods[0].start), 0),
  };
  const translation = inFile(files.model, () => translate(network.network, observation, options, use));

  const assumptions = new Assumptions();
  assumptions.add("the estimated parameters are unknown, and the others known");
  if (options.outputs === undefined) {
    assumptions.add("the observables are the outputs, all in one experiment and free of noise");
  }
  describeDesign(problem, periods.length, assumptions);
  describeParameters(translation, problem, unknown, assumptions);
  return {
    model: translation.model,
    assumptions: [...assumptions.list(), ...problem.assumptions.list(), ...translation.assumptions],
    ...(!options.generic && { notices: [noticeOf(problem, periods.length)] }),
    unused: "the experiments of a PEtab problem",
  };
}

function applyConditions({ network }: Problem, inForce: ReadonlyMap<Course, Settings[]>): Map<string, Values> {
  const periods = [...inForce.values()].flat();
  const values = new Map<string, Values>();
  for (const [name, { place }] of new Map(periods.flatMap((settings) => [...settings]))) {
    network.assign(
      name,
      place,
      periods.map((settings) => settings.get(name)),
    );
    // A period that leaves it alone has the model's own value, which no other name shares.
    const textIn = (settings: Settings) => settings.get(name)?.text ?? `${name} of the model`;
    const texts = [...inForce].map(([course, all]) => [course, [...new Set(all.map(textIn))].join()] as const);
    values.set(network.idOf(name) as string, new Map(texts));
  }
  return values;
}

/** Makes the placeholders parameters of the network. */
function fillPlaceholders({ observables, network, design }: Problem): Map<string, Values> {
  const courseOf = new Map(
    design.courses.flatMap((course) => course.measurements.map((row) => [row, course] as const)),
  );
  const values = new Map<string, Values>();
  for (const { row, placeholders, overrides } of observables) {
    const place = row.placeOf("observableFormula");
    const byCourse = [...grouped([...overrides], ([measurement]) => courseOf.get(measurement) as Course)];
    for (const [index, placeholder] of placeholders.entries()) {
      if (overrides.size === 0) network.estimated.add(network.target(placeholder, place).id);
      else
        network.assign(
          placeholder,
          place,
          [...overrides.values()].map((cells) => cells[index]),
        );
      const texts = byCourse.map(
        ([course, rows]) => [course, [...new Set(rows.map(([, cells]) => cells[index].text))].sort().join()] as const,
      );
      values.set(placeholder, new Map(texts));
    }
  }
  return values;
}

/** Two unknown stand-ins are one if they occur together, and have the same value wherever they do. */
function joinStandIns({ network }: Problem, values: ReadonlyMap<string, Values>): void {
  const unknown = network.unknown();
  const groups: { leader: string; values: Map<Course, string> }[] = [];
  // Sorted, so that the order of the rows decides nothing.
  for (const id of [...network.standIns.keys()].filter((standIn) => unknown.has(standIn)).sort()) {
    const own = [...(values.get(id) ?? [])];
    const group = groups.find((candidate) => {
      const shared = own.filter(([course]) => candidate.values.has(course));
      return shared.length > 0 && shared.every(([course, text]) => candidate.values.get(course) === text);
    });
    if (!group) groups.push({ leader: id, values: new Map(own) });
    else {
      for (const [course, text] of own) group.values.set(course, text);
      network.join(id, group.leader);
    }
  }
}

function noticeOf({ design, tables, observables }: Problem, periods: number): string {
  const measuredIn = ({ measurements }: Course) => new Set(measurements.map((row) => row.cell("observableId"))).size;
  const isApart =
    tables.measurements.length > 0 && design.courses.some((course) => measuredIn(course) < observables.length);
  const ignored = [
    "the initial values",
    "the values of the fixed parameters",
    periods > 1 && "the differences between conditions",
    design.courses.some(({ rest }) => rest) && "pre-equilibration",
    isApart && "that some observables are not measured together",
    tables.measurements.some((row) => /inf/i.test(row.cell("time"))) && "that some data are steady states",
  ].filter(Boolean);
  return (
    `This answer ignores ${ignored.slice(0, -1).join(", ")} and ${ignored.at(-1)}. So it can err both ways: ` +
    "the problem's own experiments (--stated) may identify more than it says, or less."
  );
}

function describeDesign({ design, network }: Problem, periods: number, assumptions: Assumptions): void {
  if (periods > 1) {
    assumptions.addAll(
      "the differences between these conditions are not used, though comparing them may identify more",
      design.conditions,
    );
  }
  assumptions.addAll(
    "pre-equilibration is not used, though a start at rest may identify more, or less",
    design.preequilibrations,
  );
  const states = [...network.network.quantities.values()].filter((quantity) => isState(quantity) && quantity.initial);
  assumptions.addAll(
    "initial values are taken as generic and unknown, so those that the problem fixes are not used",
    states.map(({ id }) => id),
  );
}

function describeParameters(
  { model, dynamics }: Translation,
  { network: { estimated, standIns }, noise }: Problem,
  unknown: ReadonlySet<string>,
  assumptions: Assumptions,
): void {
  const parameters = new Set(parametersOf(model));
  const isParameter = (id: string) => parameters.has(dynamics.nameOf(id));
  const represented = new Set<string>();
  for (const [id, used] of [...standIns].filter(([id]) => isParameter(id))) {
    const choice = "parameters that differ between conditions or measurements are each taken as one";
    assumptions.add(`${choice} ${unknown.has(id) ? "unknown" : "known"} constant`, id);
    for (const name of used) represented.add(name);
  }
  const roleOf = (id: string) => {
    if (represented.has(id)) return "hold in some conditions or measurements only";
    if (noise.has(id)) return "describe the noise";
    return "appear in no rate or output (such as those of initial values, switching times and pre-equilibration)";
  };
  for (const id of estimated) {
    if (!isParameter(id)) assumptions.add(`there is no verdict for estimated parameters that ${roleOf(id)}`, id);
  }
}
