// The checks that need only ranks: the local verdicts, and the values that make a model locally identifiable.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { localVerdicts } from "../../identifiability/local/verdicts.ts";
import { isDefinedOn } from "../../identifiability/slice/slice.ts";
import { isRational, symbol } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import { parametersOf, rightSidesOf, substituteInModel } from "../../model/model.ts";
import type { Model, ModelJson } from "../../model/types.ts";
import type { Formulas, Identifiability, Specialization } from "../../result.ts";
import { claimFailure, parseFormulas } from "./certificate.ts";
import { type Check, check, naming } from "./check.ts";
import { namesWith } from "./contradiction.ts";

const RANKS = ["transcendenceDegree", "observableDimension", "experiments"] as const;

/** The local analysis, done again. */
export function localAnalysisOf(model: Model, random: Random): Identifiability {
  return localVerdicts(model, random).identifiability;
}

/** The transcendence degree without the known parameters. */
export function unknownRank(model: Model, { transcendenceDegree }: Identifiability): number {
  return transcendenceDegree - parametersOf(model).filter((name) => model.known.includes(name)).length;
}

export function localVerdictsCheck(claimed: Identifiability, local: () => Identifiability): Check {
  return check("the local verdicts and the ranks (at random points)", () => {
    for (const part of ["parameters", "states"] as const) {
      const [said, found] = [claimed, local()].map((side) => new Map(Object.entries(side[part])));
      const names = [...new Set([...said.keys(), ...found.keys()])];
      const wrong = names.filter(
        (name) => said.has(name) !== found.has(name) || (said.get(name) === "non") !== (found.get(name) === "non"),
      );
      if (wrong.length > 0) return naming("the local verdict is wrong for", wrong);
    }
    const rank = RANKS.find((key) => claimed[key] !== local()[key]);
    return rank ? `${rank} is ${local()[rank]}, not ${claimed[rank]}` : null;
  });
}

export function fixedValuesCheck(old: Model, { fixed }: Specialization, local: () => Identifiability, random: Random) {
  return check("the fixed values keep the ranks, and leave the rest locally identifiable (at random points)", () => {
    const values = parseFormulas(fixed);
    const notNumbers = [...values].flatMap(([name, value]) => (value.kind === "number" ? [] : name));
    if (notNumbers.length > 0) return naming("the fixed value is not a number for", notNumbers);
    const special = { ...substituteInModel(old, values), cancelled: [] };
    if (isRational(rightSidesOf(special)) && !isDefinedOn(special, new Map(), random)) {
      return "the fixed values make a denominator zero";
    }
    const after = localAnalysisOf(special, random);
    const keepsRanks =
      unknownRank(special, after) === unknownRank(old, local()) &&
      after.observableDimension === local().observableDimension;
    return keepsRanks
      ? naming("still not identifiable with the fixed values", namesWith(after, "non"))
      : "the fixed values lose some of the model's behaviour";
  });
}

export function localModelCheck(old: Model, json: ModelJson, fixed: Formulas, random: Random): Check {
  return check("localModel is the old model with the fixed values", () => {
    const fresh = modelFromJson(json);
    const itself = (names: Iterable<string>) => new Map([...names].map((name) => [name, symbol(name)]));
    const special = substituteInModel(old, parseFormulas(fixed));
    const claim = { old: special, fresh, parameters: itself(parametersOf(fresh)), states: itself(fresh.states.keys()) };
    const failure = claimFailure(claim, random);
    return failure && `in localModel, ${failure}`;
  });
}
