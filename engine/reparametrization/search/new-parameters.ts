// The stage that turns a route's generators into verdicts and named new parameters.

import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { ReducedModel } from "../../identifiability/slice/reduction.ts";
import { type Slice, withHiddenParameters } from "../../identifiability/slice/slice.ts";
import { describeField, type IdentifiableField } from "../../identifiability/subfield/identifiable-field.ts";
import type { Generator } from "../../identifiability/subfield/pool.ts";
import { tidied } from "../../identifiability/subfield/simplicity.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import { formatRationalFunction } from "../../model/rational.ts";
import { variable } from "../../model/rational-model.ts";
import { companionForm } from "../linear/companion.ts";
import { nameParameters, namingOf } from "../names.ts";

/** The identifiable field, in the names of the reduced model. */
export interface NamedField extends Omit<IdentifiableField, "generators"> {
  /** The new parameters, members included. Null if no independent generators were found. */
  readonly generators: ReadonlyMap<string, Generator> | null;
  /** The slice with the scalings' values and those of parameters that reach no output. */
  readonly fixed: Slice;
}

/** What every later stage starts from. */
export interface Identified {
  readonly reduction: ReducedModel;
  readonly field: NamedField;
  readonly locallyObservable: readonly string[];
  readonly observedStates: readonly string[] | null;
}

/** `global` and `functions` are in the modeller's names, for the result. */
export function findNewParameters(
  { reduction, found }: { reduction: ReducedModel; found: readonly RationalFunction[] },
  random: Random,
): { field: NamedField; global: string[]; functions: string[] } {
  const { original, model, coordinates, deflated, ranks, scaledTo } = reduction;
  const inflated = found.map((f) => f.substitute(deflated.powers));
  const hints = companionForm(cutToOutputs(model), ranks.observableDimension, random)?.coefficients;
  const field = describeField(model, inflated, ranks, random, { hints });
  const members = field.members.map(variable);
  const kept = members.map((f) => ({ whole: f, onSlice: f }));
  const generators = field.generators && nameParameters([...kept, ...field.generators], namingOf(reduction));
  const knownButHidden = parametersOf(original).filter(
    (name) => original.known.includes(name) && !field.members.includes(name),
  );
  const functions = [...members, ...field.functions].map((f) => tidied(f.substitute(coordinates)));
  const fixed = withHiddenParameters(original, new Map([...scaledTo, ...field.slice]), model, random);
  return {
    field: { ...field, generators, fixed },
    global: field.members.filter((name) => !coordinates.has(name)),
    functions: [...knownButHidden, ...functions.map((f) => formatRationalFunction(f))],
  };
}
