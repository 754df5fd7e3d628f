import { InputError } from "../../errors.ts";
import { modelFromJson } from "../../model/json.ts";
import type { Model } from "../../model/types.ts";
import type { Result } from "../../result.ts";
import { inOriginalNames, nominalNumbers, valueAt } from "./nominal.ts";

export interface NewModel {
  readonly model: Model;
  /** What the new names mean, for the head of an exported file. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** The model that a result offers, with the old model's nominal values carried through the map. */
export function newModelOf(result: Result): NewModel {
  const { reparametrization, localModel, lifted } = result;
  if (!reparametrization || !result.model) {
    if (!localModel) throw new InputError("invalid", `a result with the status ${result.status} holds no new model`);
    const note = "no equivalent model is globally identifiable; this one's parameters are locally identifiable";
    return { model: { ...modelFromJson(localModel), nominal: undefined }, notes: [note], warnings: [note] };
  }
  const { constant } = reparametrization;
  const old = modelFromJson(result.model);
  const model = modelFromJson(reparametrization.model);
  const map = { ...reparametrization.parameters, ...reparametrization.states };
  const constantNotes = constant
    ? [`${constant.name} is a root of ${constant.polynomial}, not a parameter to fit`]
    : [];
  const notes = [
    ...Object.entries({ ...map, ...lifted }).flatMap(([name, formula]) =>
      name === formula ? [] : `${name} = ${formula}`,
    ),
    ...constantNotes,
  ];

  const values = nominalNumbers(old);
  const nominal = new Map([...values].filter(([name]) => model.inputs.includes(name)));
  const [poles, unset]: string[][] = [[], []];
  for (const [name, formula] of inOriginalNames(map, lifted)) {
    const value = valueAt(formula, values);
    if (value) nominal.set(name, value);
    else (value === null ? poles : unset).push(name);
  }
  if (!old.nominal?.has("t")) nominal.delete("t");
  const warnings = [...constantNotes];
  if (poles.length > 0)
    warnings.push(`the map breaks down at the nominal values, so there are none for ${poles.join(", ")}`);
  if (old.nominal && unset.length > 0) warnings.push(`the model's nominal values give none for ${unset.join(", ")}`);
  const known = [...new Set([...model.known, ...(constant ? [constant.name] : [])])];
  return {
    model: { ...model, known, nominal },
    notes: notes.length > 0 ? ["In the names of the original model:", ...notes] : [],
    warnings,
  };
}
