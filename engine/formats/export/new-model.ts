import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { statedParameters } from "../../model/experiment.ts";
import { symbolsOf } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import { equations } from "../../model/lines.ts";
import { cutToOutputs, parametersOf, substituteInModel } from "../../model/model.ts";
import { operandsOf, switchesNeeded } from "../../model/regimes.ts";
import type { Model } from "../../model/types.ts";
import type { Formulas, Reparametrization, Result } from "../../result.ts";
import { inOriginalNames, nominalNumbers, valueAt } from "./nominal.ts";

export interface NewModel {
  readonly model: Model;
  /** What the model is and what its new names mean, for the head of an exported file. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** The best model that a result offers, or null if it has none. */
export function newModelOf(result: Result): NewModel | null {
  const { reparametrization, localReparametrization, localModel, specialization, lifted } = result;
  if (!result.model) return null;
  const old = modelFromJson(result.model);
  if (reparametrization) return mappedModel(old, reparametrization, lifted);
  const caveat =
    result.status === "impossible"
      ? "no equivalent model is globally identifiable; this one's parameters are locally identifiable"
      : "this model's parameters are locally identifiable; that they are so globally was not shown";
  let found: NewModel | null = null;
  if (localReparametrization) found = mappedModel(old, localReparametrization, lifted);
  else if (localModel) found = { model: { ...modelFromJson(localModel), nominal: undefined }, notes: [], warnings: [] };
  else if (specialization) found = fixedModel(old, specialization.fixed, lifted);
  return found && { ...found, notes: [caveat, ...found.notes], warnings: [caveat, ...found.warnings] };
}

/** With the old model's nominal values carried through the map. */
function mappedModel(old: Model, reparametrization: Reparametrization, lifted: Result["lifted"]): NewModel {
  const { constant, parameters, states } = reparametrization;
  const model = withSwitchesOf(old, modelFromJson(reparametrization.model));
  const constantNotes = constant
    ? [`${constant.name} is a root of ${constant.polynomial}, not a parameter to fit`]
    : [];
  const meanings = Object.entries({ ...parameters, ...states, ...lifted }).filter(
    ([name, formula]) => name !== formula,
  );
  const notes = [...equations(Object.fromEntries(meanings)), ...constantNotes];

  const values = nominalNumbers(old);
  const timing = symbolsOf([...(model.switches?.values() ?? [])].flatMap(operandsOf));
  const unmapped = new Set([...model.inputs, ...(model.unknownInputs ?? []), ...timing]);
  const nominal = new Map([...values].filter(([name]) => unmapped.has(name)));
  const [poles, unset]: string[][] = [[], []];
  // Experiments state their own initial values.
  for (const [name, formula] of inOriginalNames({ ...parameters, ...(!model.experiments && states) }, lifted)) {
    const value = valueAt(formula, values);
    if (value) nominal.set(name, value);
    else (value === null ? poles : unset).push(name);
  }
  if (!old.nominal?.has("t")) nominal.delete("t");
  const warnings = [...constantNotes];
  if (poles.length > 0) {
    warnings.push(`the map breaks down at the nominal values, so there are none for ${poles.join(", ")}`);
  }
  if (old.nominal && unset.length > 0) warnings.push(`the model's nominal values give none for ${unset.join(", ")}`);
  const known = [...new Set([...model.known, ...(constant ? [constant.name] : [])])];
  return {
    model: { ...model, known, nominal },
    notes: notes.length > 0 ? ["In the names of the original model:", ...notes] : [],
    warnings,
  };
}

/** The analysis takes a switch on time for any input, so a new model need not say what it stands for. */
function withSwitchesOf({ switches }: Model, model: Model): Model {
  return switches && !model.switches ? { ...model, switches: switchesNeeded(switches, model.inputs) } : model;
}

/** The old model with values put in for the parameters that cannot be told from the others. */
function fixedModel(old: Model, fixed: Formulas, lifted: Result["lifted"]): NewModel | null {
  const values = inOriginalNames(fixed, lifted);
  const parameters = new Set([...parametersOf(old), ...statedParameters(old), ...(old.cancelled ?? [])]);
  if ([...values.keys()].some((name) => !parameters.has(name))) return null;
  const model = { ...cutToOutputs(old), cancelled: undefined };
  if (values.size === 0) return { model, notes: [], warnings: [] };
  const note = `it is the old model with ${equations(fixed).join(", ")} put in; no map was found, so its other names no longer have their old meanings or values`;
  try {
    return { model: { ...substituteInModel(model, values), nominal: undefined }, notes: [note], warnings: [note] };
  } catch (error) {
    if (error instanceof DivisionByZero) return null;
    throw error;
  }
}
