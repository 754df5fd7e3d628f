// The tables of observables and of measurements.
import { substitute } from "../../../model/expression.ts";
import type { Expression } from "../../../model/types.ts";
import type { Reading } from "../../petab/stated.ts";
import { asciiName } from "../names.ts";
import type { ConditionIds } from "./conditions.ts";
import { OBSERVED } from "./noise.ts";
import type { Source } from "./source.ts";
import { templateOf } from "./template.ts";
import { type Cells, cellsOf, edited } from "./tsv.ts";

export interface Context {
  readonly version: 1 | 2;
  /** The outputs of the new model in legal ids, by their names from before. */
  readonly outputs: ReadonlyMap<string, Expression>;
  /** The noise formulas that had to be rewritten, by the observables' names. */
  readonly noise: ReadonlyMap<string, Expression>;
  readonly parameters: ReadonlySet<string>;
  readonly conditions: ReadonlyMap<string, ConditionIds>;
  formula(value: Expression): string;
  cell(value: Expression): string;
}

export interface Observations {
  readonly observables: readonly Cells[];
  readonly measurements: readonly Cells[];
}

/** The original's rows, with new formulas, overrides and ids of conditions. */
export function observationsOf(
  { problem, readings, outputsOf }: NonNullable<Source["original"]>,
  context: Context,
): Observations {
  const { version, formula, cell } = context;
  const observed = new Map<string, { observableId: string; observableParameters: string }>();
  const observables = problem.observables.map(({ name, row }) => {
    const outputs = outputsOf.get(name) as readonly string[];
    const template = templateOf(
      outputs.map((output) => context.outputs.get(output) as Expression),
      (used) => context.parameters.has(used),
      (position) => `observableParameter${position}_${name}`,
    );
    for (const [index, output] of outputs.entries()) {
      observed.set(output, { observableId: name, observableParameters: template.overrides[index].map(cell).join(";") });
    }
    const noise = context.noise.get(name);
    return edited(row, {
      observableId: name,
      observableFormula: formula(template.formula),
      ...(version === 2 && { observablePlaceholders: template.placeholders.join(";") }),
      ...(noise && { noiseFormula: formula(substitute([noise], new Map([[OBSERVED, template.formula]]))[0]) }),
    });
  });
  const measurements = problem.tables.measurements.map((row) => {
    const { experiment, output } = readings.get(row) as Reading;
    const { run, rest = "" } = context.conditions.get(experiment) as ConditionIds;
    const where: Record<string, string> =
      version === 1
        ? { simulationConditionId: run, preequilibrationConditionId: rest }
        : { experimentId: asciiName(experiment), modelId: "" };
    return edited(row, { ...observed.get(output), ...where });
  });
  return { observables, measurements };
}

/** For a model that comes with no data: each output is an observable with a noise of 1. */
export function withoutMeasurements(outputs: ReadonlyMap<string, Expression>, { formula }: Context): Observations {
  const observables = [...outputs].map(([id, value]) =>
    cellsOf({ observableId: id, observableFormula: formula(value), noiseFormula: "1" }),
  );
  return { observables, measurements: [] };
}
