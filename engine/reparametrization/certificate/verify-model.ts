// The checks of a new model: the certificate that fits the kind of model, and that its parameters are identifiable.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { hasTerms } from "../../identifiability/non-rational/lift.ts";
import { withSwitchesAsInputs } from "../../identifiability/regimes/bounds.ts";
import type { SwitchedModel } from "../../identifiability/regimes/sample.ts";
import { REGIMES_CERTIFIED, regimesFailure } from "../../identifiability/regimes/through-map.ts";
import { observedPart } from "../../identifiability/regimes/verdicts.ts";
import { modelToJson } from "../../model/json.ts";
import { parametersOf } from "../../model/model.ts";
import type { Model } from "../../model/types.ts";
import type { Reparametrization, Result } from "../../result.ts";
import { liftedChecks } from "../non-rational/verify.ts";
import { STATED_CERTIFIED, statedCertificateFailure } from "../stated/certificate.ts";
import { certificateFailure, readClaim } from "./certificate.ts";
import { CannotTell, type Check, check, naming } from "./check.ts";
import { CERTIFIED } from "./claims.ts";
import { namesWith } from "./contradiction.ts";
import { IdentityProver } from "./identity.ts";
import { localAnalysisOf } from "./verify-local.ts";
import { mapChecks } from "./verify-map.ts";

type Context = Pick<Result, "assumptions" | "specialization">;

export function newModelChecks(old: Model, found: Reparametrization, context: Context, random: Random): Check[] {
  const claim = readClaim(old, found);
  const isIdentifiable = check("the new parameters are locally identifiable (at random points)", () => {
    const verdicts = localAnalysisOf(claim.fresh, random);
    const failure = naming("not locally identifiable in the new model", namesWith(verdicts, "non"));
    if (!failure && namesWith(verdicts, "open").length > 0) throw new CannotTell();
    return failure;
  });
  return [
    ...certificateChecks(old, found, context, random),
    // With a constant, it follows once the new parameters are found to generate the identifiable field.
    ...(found.constant ? [] : [isIdentifiable]),
    ...mapChecks(claim, found, context.specialization?.fixed),
  ];
}

function certificateChecks(old: Model, found: Reparametrization, context: Context, random: Random): Check[] {
  if (old.regimes) return switchedChecks(observedPart(old), found, context, random);
  if (hasTerms(old)) return liftedChecks(old, found, context.assumptions, random);
  return old.experiments
    ? [{ claims: STATED_CERTIFIED, failure: () => statedCertificateFailure(old, found, random) }]
    : [{ claims: CERTIFIED, failure: () => certificateFailure(old, found, random) }];
}

/** The equations correspond whatever the switches do, and the switches and events go through the map. */
function switchedChecks(old: SwitchedModel, found: Reparametrization, context: Context, random: Random): Check[] {
  const claim = readClaim(old, found);
  const fresh = { regimes: { switches: new Map(), events: [] }, ...claim.fresh };
  const smooth = withSwitchesAsInputs(fresh);
  const inEquations = new Set(parametersOf(smooth));
  const parameters = Object.fromEntries(Object.entries(found.parameters).filter(([name]) => inEquations.has(name)));
  const equations = { ...found, model: modelToJson(smooth), parameters };
  const prover = new IdentityProver();
  const map = new Map([...claim.parameters, ...claim.states]);
  return [
    ...certificateChecks(withSwitchesAsInputs(old), equations, context, random),
    check(REGIMES_CERTIFIED, () => regimesFailure(old, fresh, map, (left, right) => prover.areEqual(left, right))),
  ];
}
