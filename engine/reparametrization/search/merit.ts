// Which of two new models a modeller would rather use.

import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { isPlain } from "../../identifiability/subfield/forms.ts";
import type { Generator } from "../../identifiability/subfield/pool.ts";
import { plainVariable } from "../../identifiability/subfield/subfield.ts";
import { splitCoefficient, symbolsOf, topologicalOrder } from "../../model/expression.ts";
import { rightSidesOf } from "../../model/model.ts";
import { type Functions, mapValues } from "../../model/rational-model.ts";
import { isLinear, isWrittenAsPolynomials } from "../../model/right-sides.ts";
import { hasPole, polesOf, signOf } from "../../model/signs.ts";
import { printedLength, sizeOf } from "../../model/size.ts";
import type { Expression, Model } from "../../model/types.ts";
import { isHomogeneous, type Units } from "../../model/units.ts";

/** An answer up to this many times the old model's length ends the search for a shorter one. */
const GOOD_LENGTH_RATIO = 1.3;
/** Equations are read and fitted, while the map is only looked up. So a symbol of the map counts for this much less. */
const MAP_DISCOUNT = 6;
/** A sum below the line makes a formula much harder to interpret. */
const DIVISOR_PENALTY = 4;
/** A name that may be negative cannot be fitted on a log scale, nor read as a rate or an amount. */
const CHANGING_SIGN_PENALTY = 2;

/** A difference of parameters in the equations hides which values are possible. It costs as much as two more terms. */
const DIFFERENCE_COST = 4;

/** A new model, with each of its names as a function of the old ones. */
export interface Rewritten {
  readonly model: Model;
  readonly parameters: ReadonlyMap<string, Generator>;
  readonly states: ReadonlyMap<string, Generator>;
}

export interface Merit {
  /** Each flaw outweighs all the lesser ones together, and any length. 0 if there is none. */
  readonly flaws: number;
  readonly length: number;
  /** Whether it is about as short as the old model. */
  readonly isShort: boolean;
  /** Whether its states are plain sums, and its equations hold no new difference of parameters. */
  readonly isPlain: boolean;
}

/** `coordinates` gives the names of `old` in the modeller's, so that a parameter that was scaled to 1 has its cost. */
export function meritOf(answer: Rewritten, old: Model, units: Units, coordinates: Functions): Merit {
  const meanings = mapValues(new Map([...answer.parameters, ...answer.states]), ({ whole }) => whole);
  const map = [...meanings.values()];
  const worstFirst = [
    map.some((f) => !isHomogeneous(f, units)),
    isLinear(old) && !isLinear(answer.model),
    map.some(hasPole) || polesOf(answer.model, meanings).length > polesOf(old).length,
    isWrittenAsPolynomials(old) && !isWrittenAsPolynomials(answer.model),
    map.some((f) => signOf(f) < 0),
  ];
  const flaws = worstFirst.reduce((total, flaw) => 2 * total + Number(flaw), 0);
  const [before, after] = [old, answer.model].map((model) => printedLength(rightSidesOf(model)));
  const mapLength = map.reduce((total, f) => total + lengthInMap(f.substitute(coordinates)), 0);
  const differences = Math.max(0, differencesIn(answer.model) - differencesIn(old));
  const isShort = after <= GOOD_LENGTH_RATIO * before && mapLength <= before;
  const hasPlainStates = [...answer.states.values()].every(({ whole }) => isPlain(whole));
  return {
    flaws,
    length: after + mapLength + DIFFERENCE_COST * differences,
    isShort,
    isPlain: hasPlainStates && differences === 0,
  };
}

/** The number of sums of parameters alone that have terms of both signs. */
function differencesIn(model: Model): number {
  const isSignal = (name: string) => model.states.has(name) || model.inputs.includes(name);
  const isNegative = (term: Expression) => splitCoefficient(term)[0].num < 0n;
  return topologicalOrder(rightSidesOf(model)).filter(
    (node) => node.kind === "sum" && new Set(node.terms.map(isNegative)).size > 1 && !symbolsOf([node]).some(isSignal),
  ).length;
}

function lengthInMap(f: RationalFunction): number {
  if (plainVariable(f)) return 0;
  const penalty = (f.denominator.termCount > 1 ? DIVISOR_PENALTY : 1) * (signOf(f) > 0 ? 1 : CHANGING_SIGN_PENALTY);
  return (penalty * sizeOf(f)) / MAP_DISCOUNT;
}

export function isBetter(a: Merit, b: Merit): boolean {
  return a.flaws === b.flaws ? a.length < b.length : a.flaws < b.flaws;
}
