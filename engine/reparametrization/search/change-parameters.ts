// A model on the slice whose coefficients lie in the identifiable field, written in generators of that field.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { coefficientsIn } from "../../algebra/polynomial/coefficients.ts";
import type { Effort } from "../../identifiability/fibre/interpolate.ts";
import { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import { averageSize, type Generator, searchGenerators } from "../../identifiability/subfield/pool.ts";
import type { Invariant } from "../../identifiability/subfield/selection.ts";
import { tidied } from "../../identifiability/subfield/simplicity.ts";
import { levelSets } from "../../identifiability/subfield/subfield.ts";
import { symbolsOf } from "../../model/expression.ts";
import { rightSidesOf } from "../../model/model.ts";
import { toRationalFunctions } from "../../model/rational.ts";
import { dependsOn, mapValues, variable } from "../../model/rational-model.ts";
import { withRightSides } from "../../model/right-sides.ts";
import { expandsWithin } from "../../model/size.ts";
import type { Model } from "../../model/types.ts";
import type { ObservableField } from "./observable-field.ts";
import { Outliner } from "./outline.ts";

/** An old generator stays only where no coefficient can take its place, or that coefficient is far longer. */
const NOT_A_COEFFICIENT = 10;
/** A longer expansion is a sum of many rate laws, whose coefficients are no better than those of the single laws. */
const MAX_EXPANDED_TERMS = 2000;

type Parameters = ReadonlyMap<string, Generator>;

const signalsOf = (model: Model) => [...model.states.keys(), ...model.inputs];

/** Null if a coefficient is too large in these parameters. */
export function changeParameters(
  model: Model,
  field: ObservableField,
  parameters: Parameters,
  effort: Effort,
  random: Random,
): Model | null {
  const generated = new GeneratedField(
    mapValues(parameters, ({ onSlice }) => onSlice),
    random,
    field.parameters,
  );
  const outliner = new Outliner(generated.blocks, random);
  const outlines = rightSidesOf(model).map((side) => outliner.outline(side));
  const rightSides = outliner.fill(outlines, generated, {
    independent: signalsOf(model),
    order: signalsOf(model),
    effort,
  });
  return rightSides && withRightSides(model, [...model.states.keys()], rightSides);
}

/** Generators that are the model's own coefficients as far as possible, and else the given parameters. */
export function ownCoefficients(
  model: Model,
  field: ObservableField,
  given: Parameters,
  effort: Effort,
  random: Random,
): Generator[] | null {
  const { parameters: unknowns, units } = field;
  const { slice, functions, members, degree } = field.identified;
  if (unknowns.length === 0) return null;
  const family = levelSets([...functions, ...members.map(variable)], unknowns, slice, random);
  const parts = rightSidesOf(model)
    .flatMap((side) => [side, ...(side.kind === "sum" ? side.terms : [])])
    .filter(
      (part) => symbolsOf([part]).some((name) => unknowns.includes(name)) && expandsWithin([part], MAX_EXPANDED_TERMS),
    );
  const coefficients = toRationalFunctions(parts)
    .flatMap((part) => coefficientsIn(part, signalsOf(model)).coefficients)
    .filter((f) => dependsOn(f, unknowns) && family.sample.withRandomValues(f.variables, random).value(f) !== null)
    .map((f) => ({ onSlice: tidied(f) }));
  const preferred = new Set(coefficients.map(({ onSlice }) => `${onSlice}`));
  const cost = (member: Invariant) =>
    averageSize(member) * (preferred.has(`${member.onSlice}`) ? 1 : NOT_A_COEFFICIENT);
  const isKept = ({ onSlice }: Generator) => !dependsOn(onSlice, unknowns);
  const pool = [...coefficients, ...[...given.values()].filter((generator) => !isKept(generator))];
  const found = searchGenerators(
    [pool],
    { family, slice, effort, cost, unknowns, degree, units, multipliers: functions },
    random,
  );
  return found && [...[...given.values()].filter(isKept), ...found];
}
