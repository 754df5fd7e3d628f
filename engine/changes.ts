// What a reader wants to know of a new model beside its equations.
import { formatExactly } from "./model/arrange.ts";
import { isRational } from "./model/expression.ts";
import { modelFromJson } from "./model/json.ts";
import { parseExpression } from "./model/parse.ts";
import { toRationalFunction } from "./model/rational.ts";
import type { Functions } from "./model/rational-model.ts";
import { hasPole, polesOf } from "./model/signs.ts";
import { expandsWithin } from "./model/size.ts";
import { formatUnit, unitOf, unitsOf } from "./model/units.ts";
import type { Formulas, Reparametrization, Result } from "./result.ts";

/** A result is described outside any time limit, so a longer formula is passed over. */
const MAX_EXPANDED_TERMS = 2000;

/** Without the names that stand for themselves. */
export function changed(formulas: Formulas): Formulas {
  return Object.fromEntries(Object.entries(formulas).filter(([name, formula]) => name !== formula));
}

export function changesNothing({ parameters, states, dropped = [] }: Reparametrization): boolean {
  return dropped.length + Object.keys(changed({ ...parameters, ...states })).length === 0;
}

function meaningsOf({ parameters, states }: Reparametrization): Functions {
  const formulas = Object.entries({ ...changed(parameters), ...changed(states) });
  const parsed = formulas.map(([name, text]) => [name, parseExpression(text)] as const);
  const small = parsed.filter(([, f]) => isRational([f]) && expandsWithin([f], MAX_EXPANDED_TERMS));
  return new Map(small.map(([name, f]) => [name, toRationalFunction(f)]));
}

/** The unit of each new name, as formatUnit writes it. Empty if none has one. */
export function unitsOfNewNames({ model, lifted }: Result, found: Reparametrization): Map<string, string> {
  if (!model || lifted) return new Map();
  const old = modelFromJson(model);
  const units = unitsOf(old);
  const named = [...meaningsOf(found)].flatMap(([name, meaning]) => {
    const unit = unitOf(meaning, units);
    const text = unit && formatUnit(unit, old, units);
    return text ? [[name, text] as const] : [];
  });
  return new Map(named.every(([, text]) => text === "1") ? [] : named);
}

/** The new names, and the divisors of the new equations, that bring a pole to positive values of the old names. */
export function newPoles({ model }: Result, found: Reparametrization): { names: string[]; divisors: string[] } {
  if (!model || polesOf(modelFromJson(model)).length > 0) return { names: [], divisors: [] };
  const meanings = meaningsOf(found);
  return {
    names: [...meanings].filter(([, meaning]) => hasPole(meaning)).map(([name]) => name),
    divisors: polesOf(modelFromJson(found.model), meanings).map(formatExactly),
  };
}
