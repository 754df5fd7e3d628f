// Writes a candidate in generators of the identifiable field.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { coefficientsIn } from "../../algebra/polynomial/coefficients.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { FULL_EFFORT } from "../../identifiability/fibre/interpolate.ts";
import { onSlice } from "../../identifiability/slice/slice.ts";
import { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import { fromWhole, type Generator } from "../../identifiability/subfield/pool.ts";
import { tidied } from "../../identifiability/subfield/simplicity.ts";
import { fieldContains, independentSubset } from "../../identifiability/subfield/subfield.ts";
import { assignedIn, expressionsOfExperiment } from "../../model/experiment.ts";
import { substitute } from "../../model/expression.ts";
import { formulasOf, mapFormulas, rightSidesOf } from "../../model/model.ts";
import { toRationalFunction, toRationalFunctions } from "../../model/rational.ts";
import { mapValues, variable } from "../../model/rational-model.ts";
import { sizeOf } from "../../model/size.ts";
import type { Expression, Model } from "../../model/types.ts";
import { Outliner } from "../search/outline.ts";
import type { Candidate } from "./candidate.ts";
import type { StatedField } from "./field.ts";
import { experimentsOf, trimmed } from "./settings.ts";

/** The candidate's own coefficients where they generate the field, with and without the global parameters before them. */
export function generatorChoices(
  field: StatedField,
  { model, coefficients }: Candidate,
  random: Random,
): Generator[][] {
  const members = field.members.map(variable);
  const onThisSlice = (functions: readonly RationalFunction[]) => functions.map((f) => fromWhole(f, field.slice));
  const searched = field.generators ? [[...onThisSlice(members), ...field.generators]] : [];
  if (!coefficients) return searched;
  const moving = movingNames(model);
  const stated = toRationalFunctions(experimentsOf(model).flatMap(expressionsOfExperiment));
  const partsOf = (functions: readonly RationalFunction[], names: readonly string[]) =>
    functions
      .flatMap((f) => coefficientsIn(f, names).coefficients)
      .filter((f) => !f.isConstant())
      .sort((a, b) => sizeOf(a) - sizeOf(b));
  const pool = [
    ...partsOf([...coefficients.values()], moving),
    ...partsOf(stated, [...moving, ...model.known]),
    ...partsOf(stated, moving),
  ].map(tidied);
  const whole = [...members, ...field.functions];
  const isMember = fieldContains(whole, pool, random);
  const own = pool.filter((_, index) => isMember[index]);
  const known = members.filter((f) => model.known.includes(f.variables[0]));
  const bases = (members.length > known.length ? [members, known] : [known]).map((first) =>
    independentSubset([...first, ...own, ...members], random),
  );
  const generating = bases.filter(
    (basis) => basis.length === field.rank && fieldContains(basis, whole, random).every(Boolean),
  );
  return generating.length > 0 ? generating.map(onThisSlice) : searched;
}

/** Every name but the parameters. */
export function movingNames(model: Model): string[] {
  return [
    ...new Set([
      ...experimentsOf(model).flatMap(assignedIn),
      ...model.states.keys(),
      ...model.inputs,
      ...(model.unknownInputs ?? []),
      "t",
    ]),
  ];
}

export function overField(
  { model: whole, coefficients }: Candidate,
  { slice }: StatedField,
  generators: ReadonlyMap<string, Generator>,
  random: Random,
): Model | null {
  const model = trimmed(onSlice(whole, slice));
  const field = new GeneratedField(
    mapValues(generators, (generator) => generator.onSlice),
    random,
  );
  const outliner = new Outliner(field.blocks, random);
  const formulas = formulasOf(model);
  // The old equations keep as much of their form as they can. In others, each coefficient is rewritten as a whole.
  const parts = mapValues(coefficients ?? new Map<string, RationalFunction>(), (f) =>
    outliner.part(f.specialize(slice)),
  );
  const equations = substitute(rightSidesOf(model), parts);
  const outlines = formulas.map((formula, index) =>
    coefficients ? (equations[index] ?? outliner.part(toRationalFunction(formula))) : outliner.outline(formula),
  );
  const moving = movingNames(model);
  const written = outliner.fill(outlines, field, { independent: moving, order: moving, effort: FULL_EFFORT });
  const images = written && new Map(formulas.map((formula, index) => [formula, written[index]]));
  return (
    images &&
    mapFormulas(
      model,
      (formula) => images.get(formula) as Expression,
      (name) => name,
    )
  );
}
