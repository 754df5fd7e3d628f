// A PEtab problem as the experiments that its tables state.
import { statedParameters } from "../../model/experiment.ts";
import { claimName } from "../../model/model.ts";
import { fromDouble } from "../../model/simulation/floating.ts";
import type { ReadModel } from "../../model/types.ts";
import { inFile } from "../in-file.ts";
import type { ReadOptions } from "../read-options.ts";
import { Assumptions } from "../sbml/assumptions.ts";
import type { Formula } from "../sbml/formula.ts";
import type { Quantity } from "../sbml/network.ts";
import type { Protocol } from "../sbml/stated/study.ts";
import { translateStated } from "../sbml/stated/translate.ts";
import { nominalOf } from "../sbml/translate.ts";
import type { Row } from "../table.ts";
import { asName } from "./observables.ts";
import { type Course, grouped, type Settings, timeOf } from "./periods.ts";
import type { Problem } from "./problem.ts";
import { cellOf } from "./tables.ts";

/** Where in the model a row of the measurement table is. */
export interface Reading {
  readonly experiment: string;
  readonly output: string;
  readonly time: number;
}

export interface StatedProblem {
  readonly read: ReadModel;
  readonly readings: ReadonlyMap<Row, Reading>;
  /** The name in the model of an id of the problem. */
  nameOf(id: string): string;
}

export function asStated(problem: Problem, options: ReadOptions): StatedProblem {
  const { design, network, files } = problem;
  const { outputs, outputOf } = boundObservables(problem);
  const taken = new Set<string>();
  const courses = new Map(design.courses.map((course) => [claimName(asName(course.name), taken), course]));
  const isEstimated = ({ id }: Quantity) => network.estimated.has(id);
  const protocols = new Map([...courses].map(([name, course]) => [name, protocolOf(course, problem, outputOf)]));
  const observation = { outputs, isKnown: (quantity: Quantity) => !isEstimated(quantity) };
  const { model, dynamics, outputNames, ...translation } = inFile(files.model, () =>
    translateStated(network.network, observation, { protocols, isParameter: isEstimated }, options),
  );

  const parameters = new Set(statedParameters(model));
  const absent = grouped(
    [...network.estimated].filter((id) => !parameters.has(dynamics.nameOf(id))),
    (id) => problem.noise.has(id),
  );
  const unseen = (absent.get(false) ?? []).filter((id) => !options.known?.includes(dynamics.nameOf(id)));
  for (const id of unseen) dynamics.parameterFor(dynamics.quantity(id));
  const cancelled = unseen.map((id) => dynamics.nameOf(id));

  const assumptions = new Assumptions();
  assumptions.add("the estimated parameters are unknown, and the others have their nominal values");
  if (options.outputs === undefined) {
    assumptions.add("an observable that an experiment measures is taken as known at all its times, and free of noise");
  }
  assumptions.addAll("there is no verdict for estimated parameters that describe the noise", absent.get(true) ?? []);
  assumptions.addAll("these estimated parameters have no effect in any experiment", cancelled);
  const nominal = new Map([...(model.nominal ?? []), ...nominalOf(cancelled, dynamics, assumptions)]);
  const readings = [...courses].flatMap(([experiment, { measurements }]) =>
    measurements.map((row) => {
      const output = outputNames.get(outputOf.get(row) as string) as string;
      return [row, { experiment, output, time: timeOf(row) }] as const;
    }),
  );
  return {
    read: {
      model: { ...model, nominal, ...(cancelled.length > 0 && { cancelled }) },
      assumptions: [...assumptions.list(), ...problem.assumptions.list(), ...translation.assumptions],
    },
    readings: new Map(readings),
    nameOf: (id) => dynamics.nameOf(network.idOf(id) ?? id),
  };
}

/** One output for each observable and each way in which the measurements fill its placeholders. */
function boundObservables({ observables, network, assumptions }: Problem) {
  const outputs = new Map<string, Formula>();
  const outputOf = new Map<Row, string>();
  const taken = new Set(observables.map(({ name }) => name));
  for (const { name, row, placeholders, overrides } of observables) {
    const formula = cellOf(row, "observableFormula");
    if (overrides.size === 0) {
      for (const placeholder of placeholders) network.estimated.add(network.target(placeholder, formula.place).id);
      outputs.set(name, network.parse(formula));
    }
    const bindings = [...grouped([...overrides], ([, cells]) => cells.map(({ text }) => text).join(";")).values()];
    for (const [index, rows] of bindings.entries()) {
      const output = bindings.length === 1 ? name : claimName(`${name}_${index + 1}`, taken);
      const values = rows[0][1].map((cell, at) => [placeholders[at], network.parse(cell)] as const);
      outputs.set(output, network.parse(formula, new Map(values)));
      for (const [measurement] of rows) outputOf.set(measurement, output);
    }
    if (bindings.length > 1) assumptions.add("these observables give one output for each set of their overrides", name);
  }
  return { outputs, outputOf };
}

function protocolOf(course: Course, { network, design }: Problem, outputOf: ReadonlyMap<Row, string>): Protocol {
  const { rest, periods, measurements } = course;
  const changesOf = (settings: Settings) =>
    new Map([...settings].map(([name, cell]) => [network.idOf(name) as string, network.parse(cell)]));
  const early = measurements.find((row) => timeOf(row) < periods[0].start);
  if (early)
    throw early.invalid(`the time ${early.cell("time")} is before the start of its experiment, ${periods[0].start}`);
  const atSteadyState = grouped(measurements, (row) => timeOf(row) === Infinity);
  const outputs = (rows: readonly Row[] = []) => [...new Set(rows.map((row) => outputOf.get(row) as string))];
  const readings = {
    observe: outputs(atSteadyState.get(false)),
    steady: outputs(atSteadyState.get(true)),
    end: measurements.reduce((end, row) => Math.max(end, timeOf(row)), -Infinity),
  };
  return {
    rest: rest && changesOf(rest),
    periods: periods.map(({ start, settings }) => ({ start: fromDouble(start), changes: changesOf(settings) })),
    resetsParameters: design.version === 1,
    ...(measurements.length > 0 && { readings }),
  };
}
