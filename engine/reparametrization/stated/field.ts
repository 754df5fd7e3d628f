// From the functions that the experiments determine to a slice and simple independent generators.

import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { parametersIn } from "../../identifiability/non-rational/lift.ts";
import { Jacobian } from "../../identifiability/points.ts";
import { positiveValues, type Slice } from "../../identifiability/slice/slice.ts";
import { describeField, type IdentifiableField } from "../../identifiability/subfield/identifiable-field.ts";
import { tidied } from "../../identifiability/subfield/simplicity.ts";
import { fieldContains, independentSubset } from "../../identifiability/subfield/subfield.ts";
import { formatRationalFunction, fromRationalFunction } from "../../model/rational.ts";
import { variable } from "../../model/rational-model.ts";
import { unitsOf } from "../../model/units.ts";
import { regularityTest, type StatedReduction, standIn } from "./reduction.ts";

/** In the names of the reduced model. Its slice also fixes the parameters that are in no function. */
export interface StatedField extends IdentifiableField {
  /** The number of independent functions, known parameters included. */
  readonly rank: number;
  /** For the result, in the modeller's names: the parameters that have finitely many values, and the functions. */
  readonly finite: readonly string[];
  readonly listed: readonly string[];
  readonly fixed: Slice;
}

export function describeStatedField(
  {
    reduction,
    members,
    functions,
  }: { reduction: StatedReduction; members: readonly string[]; functions: readonly RationalFunction[] },
  random: Random,
): StatedField {
  const { original, model, coordinates, scaledTo } = reduction;
  const known = parametersIn(original).filter((name) => original.known.includes(name));
  const found = [...[...known, ...members].map(variable), ...functions];
  const rank = independentSubset(found, random).length;
  const isRegular = regularityTest(model, random);
  const ranks = { transcendenceDegree: rank, observableDimension: 0 };
  const field = describeField(
    standIn(
      found.map((f) => fromRationalFunction(f)),
      known,
    ),
    found,
    ranks,
    random,
    { units: unitsOf(model), isAdmissible: isRegular },
  );
  // The search splits functions by their units. Nothing later would notice if that gave it more than was found.
  const simplified = [
    ...field.members.map(variable),
    ...field.functions,
    ...(field.generators ?? []).map(({ whole }) => whole),
  ];
  if (!fieldContains(found, simplified, random).every(Boolean))
    throw new Error("a simplified function is not identifiable");

  const inFunctions = new Set(found.flatMap((f) => f.variables));
  const hidden = [...parametersIn(original), ...(original.cancelled ?? [])].filter(
    (name) => !inFunctions.has(name) && !scaledTo.has(name),
  );
  const withHidden = (values: Slice) => new Map([...field.slice, ...values]);
  const slice = withHidden(positiveValues(hidden, (values) => isRegular(withHidden(values)), random));

  const jacobian = new Jacobian([...inFunctions], random);
  const span = jacobian.span(found);
  const finite = [...inFunctions].filter(
    (name) => !coordinates.has(name) && span.contains(jacobian.row(variable(name))),
  );
  const listed = [...field.members.map(variable), ...field.functions].map((f) =>
    formatRationalFunction(tidied(f.substitute(coordinates))),
  );
  return { ...field, slice, rank, finite, listed, fixed: new Map([...scaledTo, ...slice]) };
}
