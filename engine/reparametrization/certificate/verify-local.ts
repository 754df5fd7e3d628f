// The checks that need only ranks: the local verdicts, and the values that make a model locally identifiable.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { localVerdicts } from "../../identifiability/local/verdicts.ts";
import { parametersIn } from "../../identifiability/non-rational/lift.ts";
import { regimeVerdicts } from "../../identifiability/regimes/verdicts.ts";
import { isDefinedOn } from "../../identifiability/slice/slice.ts";
import { statedVerdicts } from "../../identifiability/stated-verdicts.ts";
import { mapAssignments } from "../../model/experiment.ts";
import { substitute, symbol } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import { parametersOf, substituteInModel } from "../../model/model.ts";
import type { Assignments, Model, ModelJson } from "../../model/types.ts";
import type { Formulas, Identifiability, Specialization } from "../../result.ts";
import { claimFailure, parseFormulas } from "./certificate.ts";
import { CannotTell, type Check, check, naming } from "./check.ts";
import { namesWith } from "./contradiction.ts";

const RANKS = ["transcendenceDegree", "observableDimension", "experiments"] as const;

/** The local analysis, done again. */
export function localAnalysisOf(model: Model, random: Random): Identifiability {
  const verdictsOf = model.experiments ? statedVerdicts : model.regimes ? regimeVerdicts : localVerdicts;
  return verdictsOf(model, random).identifiability;
}

/** The transcendence degree without the known parameters. */
export function unknownRank(model: Model, { transcendenceDegree }: { transcendenceDegree: number }): number {
  return transcendenceDegree - parametersIn(model).filter((name) => model.known.includes(name)).length;
}

export function localVerdictsCheck(claimed: Identifiability, local: () => Identifiability): Check {
  return check("the local verdicts and the ranks (at random points)", () => {
    for (const part of ["parameters", "states"] as const) {
      const [said, found] = [claimed, local()].map((side) => new Map(Object.entries(side[part])));
      const wrong = [...new Set([...said.keys(), ...found.keys()])].filter((name) => {
        const pair = [said.get(name), found.get(name)];
        return pair.includes(undefined) || (!pair.includes("open") && (pair[0] === "non") !== (pair[1] === "non"));
      });
      if (wrong.length > 0) return naming("the local verdict is wrong for", wrong);
    }
    // While a verdict is open, the rank is only a lower bound.
    const gain = claimed.transcendenceDegree - local().transcendenceDegree;
    const open = namesWith(local(), "open");
    const isBelow = gain < 0 && namesWith(claimed, "open").length > 0;
    const isAbove = gain > 0 && gain <= open.length;
    const rank = RANKS.find((key) => claimed[key] !== local()[key] && !(key === RANKS[0] && (isBelow || isAbove)));
    if (rank) return `${rank} is ${local()[rank]}, not ${claimed[rank]}`;
    if (isAbove || open.some((name) => claimed.parameters[name] !== "open")) throw new CannotTell();
    return null;
  });
}

export function fixedValuesCheck(old: Model, { fixed }: Specialization, local: () => Identifiability, random: Random) {
  return check("the fixed values keep the ranks, and leave the rest locally identifiable (at random points)", () => {
    const values = parseFormulas(fixed);
    const notNumbers = [...values].flatMap(([name, value]) => (value.kind === "number" ? [] : name));
    if (notNumbers.length > 0) return naming("the fixed value is not a number for", notNumbers);
    const special = { ...withValues(old, values), cancelled: [] };
    if (!old.experiments && !isDefinedOn(special, new Map(), random)) {
      return "the fixed values make a denominator zero";
    }
    const after = localAnalysisOf(special, random);
    if ([after, local()].some((verdicts) => namesWith(verdicts, "open").length > 0)) throw new CannotTell();
    const keepsRanks =
      unknownRank(special, after) === unknownRank(old, local()) &&
      after.observableDimension === local().observableDimension;
    return keepsRanks
      ? naming("still not identifiable with the fixed values", namesWith(after, "non"))
      : "the fixed values lose some of the model's behaviour";
  });
}

/** An experiment that sets one of the names keeps its own value of it. */
function withValues(model: Model, values: Assignments): Model {
  if (!model.experiments) return substituteInModel(model, values);
  const put = (table: Assignments) => mapAssignments(table, (formula) => substitute([formula], values)[0]);
  const experiments = [...model.experiments].map(([name, stated]) => {
    const set = new Map([...values, ...put(stated.set)]);
    return [name, { ...stated, set, rest: stated.rest && put(stated.rest) }] as const;
  });
  return { ...model, experiments: new Map(experiments) };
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
