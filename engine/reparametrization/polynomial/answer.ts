import type { Random } from "../../algebra/arithmetic/random.ts";
import { modelFromJson } from "../../model/json.ts";
import { namesOf } from "../../model/model.ts";
import { fromFormulas } from "../../model/rational.ts";
import { mapValues } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import type { Reparametrization } from "../../result.ts";
import { withStates } from "../first-order/answer.ts";
import { makePolynomial } from "./make-polynomial.ts";

/** The stage that rewrites an answer with polynomial right sides, or says why it could not. */
export function polynomialAnswer({ original, found }: { original: Model; found: Reparametrization }, random: Random) {
  const form = makePolynomial(modelFromJson(found.model), [...namesOf(original)]);
  if ("reason" in form) {
    const verdict = form.proved ? "no polynomial form exists" : "no polynomial form was found";
    return { reparametrization: null, reason: `${verdict}: ${form.reason}` };
  }
  const meanings = fromFormulas({ ...found.parameters, ...found.states });
  const states = mapValues(form.states, (f) => f.substitute(meanings));
  return { reparametrization: withStates(original, form.model, states, found, random), reason: null };
}
