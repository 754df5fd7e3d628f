import { number, symbolsOf, ZERO } from "../../../model/expression.ts";
import { claimName } from "../../../model/model.ts";
import type { Experiment, Expression, Model } from "../../../model/types.ts";
import { type Condition, ConditionWriter } from "../sbml-conditions.ts";
import type { SbmlDocument } from "../sbml-document.ts";
import type { StatedModel } from "../sbml-experiments.ts";

/** The ids of an experiment's conditions. */
export interface ConditionIds {
  readonly rest?: string;
  readonly run: string;
}

export interface ConditionTable {
  /** By the conditions' ids, what each of them sets. */
  readonly rows: ReadonlyMap<string, ReadonlyMap<string, Expression>>;
  readonly ids: ReadonlyMap<string, ConditionIds>;
}

/**
 * Puts into the table what is a number or a parameter, which is all that PEtab 1 allows there, and the rest into the
 * SBML model. `wanted` gives the ids that an experiment's conditions should keep if they can.
 */
export function writeConditions(
  document: SbmlDocument,
  model: StatedModel,
  parameters: ReadonlySet<string>,
  wanted: (experiment: string) => Required<ConditionIds>,
): ConditionTable {
  const taken = new Set(document.ids);
  const ids = new Map<string, ConditionIds>();
  const conditions = new Map<string, Condition>();
  for (const [name, experiment] of model.experiments) {
    const run = claimName(wanted(name).run, taken);
    ids.set(name, { run });
    conditions.set(run, runOf(experiment, model));
  }
  const rests: { id: string; stem: string; values: Condition["values"] }[] = [];
  for (const [name, { rest, initial }] of model.experiments) {
    if (!rest) continue;
    const [stem, values] = [wanted(name).rest, new Map([...rest, ...initial])];
    const isSame = (other: (typeof rests)[number]) =>
      other.stem === stem && [...values].every(([id, value]) => other.values.get(id) === value);
    let id = rests.find(isSame)?.id;
    if (id === undefined) {
      id = claimName(taken.has(stem) ? `${stem}_rest` : stem, taken);
      rests.push({ id, stem, values });
      conditions.set(id, { values, followsRest: false, start: ZERO, events: [] });
    }
    ids.set(name, { run: (ids.get(name) as ConditionIds).run, rest: id });
  }

  for (const id of conditions.keys()) document.ids.add(id);
  const fitsCell = (value: Expression) =>
    value.kind === "number" || (value.kind === "symbol" && parameters.has(value.name));
  const { cells, selector } = new ConditionWriter(document, model, [...conditions.values()], fitsCell);
  if (selector !== undefined) for (const [index, row] of cells.entries()) row.set(selector, number(index + 1));
  return { rows: new Map([...conditions.keys()].map((id, index) => [id, cells[index]])), ids };
}

/** After a rest, an event at the start that only gives states new values is PEtab's own way to reset them. */
function runOf({ initial, set, rest, events, start = ZERO }: Experiment, { states }: Model): Condition {
  if (!rest) return { values: new Map([...set, ...initial]), followsRest: false, start, events };
  const [first, ...later] = events;
  const isReset =
    first?.at === start &&
    [...first.set].every(
      ([name, value]) => states.has(name) && symbolsOf([value]).every((used) => !states.has(used) && !set.has(used)),
    );
  return {
    values: new Map([...set, ...(isReset ? first.set : [])]),
    followsRest: true,
    start,
    events: isReset ? later : events,
  };
}
