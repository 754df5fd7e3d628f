// The checks of what a result says about a new model's map, beyond its certificate.
import { negate, substitute, symbol, symbolsOf } from "../../model/expression.ts";
import { parseExpression } from "../../model/parse.ts";
import { formatExpression } from "../../model/print.ts";
import type { Expression } from "../../model/types.ts";
import type { Formulas, Reparametrization } from "../../result.ts";
import { type Claim, parseFormulas } from "./certificate.ts";
import { CannotTell, type Check, check, naming, once } from "./check.ts";
import { IdentityProver } from "./identity.ts";
import { singularPlaces } from "./singular.ts";

/** `fixed` are the values at which the inverse is taken, if the result names them. */
export function mapChecks(claim: Claim, found: Reparametrization, fixed: Formulas = {}): Check[] {
  const { dropped = [], inverse, singular = [] } = found;
  return [
    ...(dropped.length > 0 ? [droppedCheck(claim, dropped)] : []),
    ...(inverse ? [inverseCheck(claim, inverse, fixed)] : []),
    ...singularChecks(claim, singular, Boolean(found.singularIsPartial)),
    ...(found.model.nominal ? [check("the nominal values of the new model")] : []),
  ];
}

function droppedCheck({ old, states }: Claim, dropped: readonly string[]): Check {
  return check("the new model does without the dropped states", () => {
    const used = new Set(symbolsOf(states.values()));
    return naming(
      "wrongly called dropped",
      dropped.filter((name) => used.has(name) || !old.states.has(name)),
    );
  });
}

function inverseCheck({ parameters, states, constant }: Claim, formulas: Formulas, fixed: Formulas): Check {
  return check("the map undoes the inverse", () => {
    const inverse = parseFormulas(formulas);
    const meanings = new Map([...parameters, ...states]);
    const foreign = symbolsOf(inverse.values()).filter((name) => !meanings.has(name) && name !== constant?.name);
    if (foreign.length > 0) return naming("the inverse uses names that are not new", foreign);
    const prover = new IdentityProver(constant?.polynomial);
    const images = substitute([...meanings.values()], inverse);
    const wrong = [...meanings.keys()].filter((name, index) => !prover.areEqual(images[index], symbol(name)));
    const moved = [...parseFormulas(fixed)].filter(([name, value]) => (inverse.get(name) ?? value) !== value);
    const used = new Set(symbolsOf(meanings.values()));
    const idle = [...inverse].filter(([name, value]) => !used.has(name) && value.kind !== "number");
    return (
      naming("the inverse does not give back", wrong) ??
      naming(
        "the inverse does not have the fixed value of",
        [...moved, ...idle].map(([name]) => name),
      )
    );
  });
}

function singularChecks(claim: Claim, singular: readonly string[], isPartial: boolean): Check[] {
  const listed = singular.map((formula) => parseExpression(formula));
  const found = once(() => singularPlaces(claim, listed));
  const text = (formulas: readonly Expression[]) => formulas.map((formula) => `${formatExpression(formula)} = 0`);
  const isListed = check("the map breaks down at each listed place", () => {
    const { places, factorsOfListed, isComplete } = found();
    const invented = factorsOfListed.flat().filter((place) => !places.some((other) => isSamePlace(place, other)));
    if (invented.length > 0 && !isComplete) throw new CannotTell();
    return naming("the map does not break down where", text(invented));
  });
  // Results of release 0.1.0 promise no more than the listed places, so a missing one leaves this claim unchecked.
  const isAll = check("the map breaks down at no other place", () => {
    const { places, factorsOfListed, isComplete } = found();
    const isCovered = (place: Expression) => factorsOfListed.flat().some((other) => isSamePlace(place, other));
    if (!isComplete || !places.every(isCovered)) throw new CannotTell();
    return null;
  });
  return [...(singular.length > 0 ? [isListed] : []), ...(isPartial ? [] : [isAll])];
}

function isSamePlace(a: Expression, b: Expression): boolean {
  const prover = new IdentityProver();
  return prover.areEqual(a, b) || prover.areEqual(a, negate(b));
}
