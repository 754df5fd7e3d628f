import { randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import { Random } from "../../algebra/arithmetic/random.ts";
import { InputError } from "../../errors.ts";
import type { Job } from "../../executor.ts";
import { identifiableSpace } from "../../identifiability/local/tangent.ts";
import { hasTerms, parametersIn } from "../../identifiability/non-rational/lift.ts";
import { isRational, symbolsOf } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import { parametersOf } from "../../model/model.ts";
import { parseExpression } from "../../model/parse.ts";
import { toRationalFunction } from "../../model/rational.ts";
import type { Expression } from "../../model/types.ts";
import type { Result } from "../../result.ts";
import { type Condition, isReachedAtPole, type NameMap, nameMapOf, type Preimage, preimageOf } from "./preimage.ts";

export interface PreimageRequest {
  readonly result: Result;
  /** Each is `NAME=NUMBER`. */
  readonly values: readonly string[];
  readonly seed: number;
}

export const preimageJob: Job<PreimageRequest, Preimage> = {
  kind: "preimage",
  async run({ result, values, seed }, { progress }) {
    progress("solving for the old parameters");
    const map = nameMapOf(result);
    if (result.reparametrization?.constant) {
      throw new InputError("unsupported", "the way back is not available for a model that needs an algebraic constant");
    }
    const conditions = values.map((text) => readCondition(text, map));
    const repeated = conditions.findIndex(
      ([formula], index) => conditions.findIndex(([other]) => other === formula) < index,
    );
    if (repeated >= 0) throw new InputError("invalid", `--values: "${values[repeated]}" gives a name its second value`);
    const random = new Random(seed);
    const preimage = {
      ...preimageOf(map, conditions, random, true),
      ...(!result.reparametrization && { local: true as const }),
    };
    const isEmpty = preimage.solutions.length === 0 && preimage.free.length === 0;
    return isEmpty ? { ...preimage, conclusive: isOutOfReach(result, map, conditions, random) } : preimage;
  },
};

/**
 * For values that no old ones map to. The original model may still give the same outputs: where the map has a pole, or
 * where the new model is not identifiable and other new values fit as well.
 */
function isOutOfReach(
  { reparametrization }: Result,
  map: NameMap,
  conditions: readonly Condition[],
  random: Random,
): boolean {
  const model = reparametrization && modelFromJson(reparametrization.model);
  if (!model || model.experiments || model.unknownInputs || hasTerms(model)) return false;
  const field = randomPrimeField(random);
  const values = new Map(
    conditions.flatMap(([formula, value]) =>
      [...map.parameters].flatMap(([name, meaning]) =>
        meaning === formula ? [[name, field.fromRational(value)] as const] : [],
      ),
    ),
  );
  if (values.size < conditions.length || isReachedAtPole(map, conditions, random)) return false;
  return identifiableSpace(model, field, values, random)?.rank === parametersOf(model).length;
}

function readCondition(text: string, map: NameMap): Condition {
  const refusal = (cause: string) => new InputError("invalid", `--values: in "${text}", ${cause}`);
  const sides = text.normalize("NFC").split("=");
  if (sides.length !== 2) throw refusal("expected NAME=NUMBER, such as h1=0.7, with a decimal point and not a comma");
  const [left, right] = [sides[0].replace(/\(0\)\s*$/, ""), sides[1]].map((side) => {
    try {
      return parseExpression(side);
    } catch (error) {
      throw error instanceof InputError ? refusal(error.detail) : error;
    }
  });
  if (right.kind !== "number") throw refusal("the right side is not a number");
  const formula = formulaOf(left, map);
  if (!formula)
    throw refusal(`the left side is not one of the new parameters (${[...map.parameters.keys()].join(", ")})`);
  return [formula, right.value];
}

/** A new name, an old name, or a new parameter's formula in any arrangement. */
function formulaOf(left: Expression, { model, parameters, states }: NameMap): Expression | undefined {
  if (left.kind === "symbol") {
    const isOld = model.states.has(left.name) || parametersIn(model).includes(left.name);
    return parameters.get(left.name) ?? states.get(left.name) ?? (isOld ? left : undefined);
  }
  const names = (expression: Expression) => symbolsOf([expression]).sort().join();
  return [...parameters.values()].find(
    (formula) =>
      names(formula) === names(left) &&
      isRational([left, formula]) &&
      toRationalFunction(formula).equals(toRationalFunction(left)),
  );
}
