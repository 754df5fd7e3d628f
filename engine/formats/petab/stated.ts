// A PEtab problem as the experiments that its tables state.
import { statedParameters } from "../../model/experiment.ts";
import { claimName } from "../../model/model.ts";
import { fromDouble } from "../../model/simulation/floating.ts";
import type { Expression, ReadModel } from "../../model/types.ts";
import { inFile } from "../in-file.ts";
import type { ReadOptions } from "../read-options.ts";
import { Assumptions } from "../sbml/assumptions.ts";
import type { Formula } from "../sbml/formula.ts";
import type { Quantity } from "../sbml/network.ts";
import type { Protocol } from "../sbml/stated/study.ts";
import { translateStated } from "../sbml/stated/translate.ts";
import { nominalOf } from "../sbml/translate.ts";
import type { Row } from "../table.ts";
import { asName, type Observable, wordsOf } from "./observables.ts";
import { type Course, grouped, type Settings, timeOf } from "./periods.ts";
import type { Problem } from "./problem.ts";
import { cellOf, listIn } from "./tables.ts";

/** Where in the model a row of the measurement table is. */
export interface Reading {
  readonly experiment: string;
  readonly output: string;
  readonly time: number;
}

export interface StatedProblem {
  readonly read: ReadModel;
  readonly readings: ReadonlyMap<Row, Reading>;
  /** For each observable's name, the names of its outputs. */
  readonly outputsOf: ReadonlyMap<string, readonly string[]>;
  /** The name in the model of an id of the problem. */
  nameOf(id: string): string;
}

export function asStated(problem: Problem, options: ReadOptions): StatedProblem {
  const { network } = problem;
  const byObservable = problem.observables.map(bindingsOf(problem));
  const bindings = byObservable.flat();
  const outputOf = new Map(
    bindings.flatMap(({ name, measurements }) => measurements.map((row) => [row, name] as const)),
  );
  const courses = namedCourses(problem);
  const outputs = new Map(bindings.map(({ name, formula }) => [name, formula]));
  const { model, dynamics, outputNames, ...translation } = translateProblem(problem, outputs, outputOf, options);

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
  assumptions.addAll(
    "these observables give one output for each set of their overrides",
    problem.observables.map(({ name }) => name).filter((name) => !outputs.has(name)),
  );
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
    outputsOf: new Map(
      problem.observables.map(({ name }, at) => [
        name,
        byObservable[at].map((binding) => outputNames.get(binding.name) as string),
      ]),
    ),
    nameOf: (id) => dynamics.nameOf(network.idOf(id) ?? id),
  };
}

/** An observable, with one way in which measurements fill its placeholders. Each is an output. */
interface Binding {
  readonly name: string;
  readonly formula: Formula;
  readonly placeholders: ReadonlyMap<string, Formula>;
  readonly measurements: readonly Row[];
}

function bindingsOf({ observables, network }: Problem): (observable: Observable) => Binding[] {
  const taken = new Set(observables.map(({ name }) => name));
  return ({ name, row, placeholders, overrides }) => {
    const cell = cellOf(row, "observableFormula");
    if (overrides.size === 0) {
      for (const placeholder of placeholders) network.estimated.add(network.target(placeholder, cell.place).id);
      return [{ name, formula: network.parse(cell), placeholders: new Map(), measurements: [] }];
    }
    const groups = [...grouped([...overrides], ([, cells]) => cells.map(({ text }) => text).join(";")).values()];
    return groups.map((rows, index) => {
      const values = new Map(rows[0][1].map((override, at) => [placeholders[at], network.parse(override)]));
      return {
        name: groups.length === 1 ? name : claimName(`${name}_${index + 1}`, taken),
        formula: network.parse(cell, values),
        placeholders: values,
        measurements: rows.map(([measurement]) => measurement),
      };
    });
  };
}

function namedCourses({ design }: Problem): Map<string, Course> {
  const taken = new Set<string>();
  return new Map(design.courses.map((course) => [claimName(asName(course.name), taken), course]));
}

function translateProblem(
  problem: Problem,
  outputs: ReadonlyMap<string, Formula>,
  outputOf: ReadonlyMap<Row, string> | null,
  options: ReadOptions,
) {
  const { network, files } = problem;
  const isEstimated = ({ id }: Quantity) => network.estimated.has(id);
  const protocols = new Map(
    [...namedCourses(problem)].map(([name, course]) => [name, protocolOf(course, problem, outputOf)]),
  );
  const observation = { outputs, isKnown: (quantity: Quantity) => !isEstimated(quantity) };
  return inFile(files.model, () =>
    translateStated(network.network, observation, { protocols, isParameter: isEstimated }, options),
  );
}

/** For each of these observables and each of its outputs, the value and the noise formula, in the names of `model`. */
export function noiseOf(problem: Problem, observables: readonly Observable[]) {
  const { network } = problem;
  const bind = bindingsOf(problem);
  const outputs = new Map<string, Formula>();
  const add = (formula: Formula) => {
    const name = `part${outputs.size}`;
    outputs.set(name, formula);
    return name;
  };
  const parts = observables.map((observable) => {
    const cell = cellOf(observable.row, "noiseFormula");
    const isPlaceholder = (word: string) =>
      /^noiseParameter\d+_/.test(word) || listIn(observable.row, "noisePlaceholders").includes(word);
    for (const word of wordsOf(cell.text).filter(isPlaceholder)) network.target(word, cell.place);
    return bind(observable).map(({ formula, placeholders }) => [
      add(formula),
      add(network.parse(cell, new Map([...placeholders, [observable.name, formula]]))),
    ]);
  });
  const { model, outputNames } = translateProblem(problem, outputs, null, {});
  const output = (name: string) => model.outputs.get(outputNames.get(name) as string) as Expression;
  const pairs = parts.map((list) => list.map(([value, noise]) => ({ value: output(value), noise: output(noise) })));
  return { model, pairs: new Map(observables.map(({ name }, index) => [name, pairs[index]])) };
}

function protocolOf(course: Course, { network, design }: Problem, outputOf: ReadonlyMap<Row, string> | null): Protocol {
  const { rest, periods, measurements } = course;
  const changesOf = (settings: Settings) =>
    new Map([...settings].map(([name, cell]) => [network.idOf(name) as string, network.parse(cell)]));
  const early = measurements.find((row) => timeOf(row) < periods[0].start);
  if (early)
    throw early.invalid(`the time ${early.cell("time")} is before the start of its experiment, ${periods[0].start}`);
  const atSteadyState = grouped(measurements, (row) => timeOf(row) === Infinity);
  const outputs = (rows: readonly Row[] = []) => [...new Set(rows.map((row) => outputOf?.get(row) as string))];
  const readings = {
    observe: outputs(atSteadyState.get(false)),
    steady: outputs(atSteadyState.get(true)),
    end: measurements.reduce((end, row) => Math.max(end, timeOf(row)), -Infinity),
  };
  return {
    rest: rest && changesOf(rest),
    periods: periods.map(({ start, settings }) => ({ start: fromDouble(start), changes: changesOf(settings) })),
    resetsParameters: design.version === 1,
    ...(measurements.length > 0 && outputOf && { readings }),
  };
}
