// The answer in the modeller's names, written for people.

import type { Random } from "../algebra/arithmetic/random.ts";
import { QQ } from "../algebra/arithmetic/rational.ts";
import type { RationalFunction } from "../algebra/polynomial/rational-function.ts";
import type { Slice } from "../identifiability/slice/slice.ts";
import { plainVariable } from "../identifiability/subfield/subfield.ts";
import { symbol } from "../model/expression.ts";
import { modelToJson } from "../model/json.ts";
import { namesOf, parametersOf, substituteInModel } from "../model/model.ts";
import { formatRationalFunction } from "../model/rational.ts";
import { variable } from "../model/rational-model.ts";
import type { Model } from "../model/types.ts";
import type { Formulas, Reparametrization } from "../result.ts";
import { certificateFailure } from "./certificate/certificate.ts";
import { withSingular } from "./certificate/singular.ts";
import { numberedNames } from "./names.ts";
import type { Rewritten } from "./search/descent.ts";

export interface Origin {
  readonly model: Model;
  /** What the names that a scaling has moved stand for. */
  readonly coordinates: ReadonlyMap<string, RationalFunction>;
  /** Every parameter that was given a value. */
  readonly fixed: Slice;
}

/** Never returns a model that has not passed its check. */
export function assemble(
  origin: Origin,
  rewritten: Rewritten,
  random: Random,
  constant?: Reparametrization["constant"],
): Reparametrization {
  const reparametrization = { ...present(origin, rewritten), ...(constant && { constant }) };
  const failure = certificateFailure(origin.model, reparametrization, random);
  if (failure) throw new Error(`the new model failed its check and is withheld: ${failure}`);
  return withSingular(origin.model, reparametrization);
}

function present(origin: Origin, rewritten: Rewritten): Reparametrization {
  const old = origin.model;
  const inOldNames = ({ whole }: { whole: RationalFunction }) => whole.substitute(origin.coordinates);
  const used = new Set(parametersOf(rewritten.model));
  const parameters = new Map(
    [...rewritten.parameters]
      .filter(([name]) => used.has(name))
      .map(([name, generator]) => [name, inOldNames(generator)]),
  );

  const fresh = numberedNames("state", new Set([...namesOf(old), ...used]));
  const renamed = [...rewritten.states].map(([provisional, generator]) => {
    const meaning = inOldNames(generator);
    return { provisional, name: plainVariable(meaning) ?? fresh(), meaning, onSlice: generator.onSlice };
  });
  const states = new Map(renamed.map(({ name, meaning }) => [name, meaning]));
  const substituted = substituteInModel(
    rewritten.model,
    new Map(renamed.map(({ provisional, name }) => [provisional, symbol(name)])),
  );
  const rates = [...substituted.states.values()];
  const model = {
    states: new Map(renamed.map(({ name }, index) => [name, rates[index]])),
    outputs: substituted.outputs,
    inputs: substituted.inputs,
    known: old.known.filter((name) => parameters.has(name)),
  };

  const formulas = (map: ReadonlyMap<string, RationalFunction>): Formulas =>
    Object.fromEntries([...map].map(([name, f]) => [name, formatRationalFunction(f, [...old.states.keys()])]));
  const held = new Set([...states.values()].flatMap((f) => f.variables));
  const dropped = [...old.states.keys()].filter((name) => !held.has(name));
  const inverse = inverseMap(origin.fixed, [
    ...[...rewritten.parameters].filter(([name]) => used.has(name)).map(([name, { onSlice }]) => ({ name, onSlice })),
    ...renamed,
  ]);
  return {
    model: modelToJson(model),
    parameters: formulas(parameters),
    states: formulas(states),
    ...(dropped.length > 0 && { dropped }),
    ...(inverse && states.size + dropped.length === old.states.size && { inverse }),
  };
}

/** Where each new name is a multiple of an old one on the slice, one old parameter set that behaves like the new one. */
function inverseMap(fixed: Slice, generators: readonly { name: string; onSlice: RationalFunction }[]): Formulas | null {
  const pairs = generators.map(({ name, onSlice }) => {
    const factor = QQ.inv(onSlice.numerator.leadingCoefficient());
    return [plainVariable(onSlice.scale(factor)), formatRationalFunction(variable(name).scale(factor))];
  });
  if (fixed.size === 0 || pairs.some(([old]) => old === undefined)) return null;
  return Object.fromEntries([...pairs, ...[...fixed].map(([name, value]) => [name, QQ.format(value)])]);
}
