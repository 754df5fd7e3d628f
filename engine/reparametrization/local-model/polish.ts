// Changes of one new name at a time that make a locally identifiable model easier to read. None changes what the
// names determine together, and each keeps a name to one unit.
import { QQ, rational } from "../../algebra/arithmetic/rational.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { nullAtPole } from "../../identifiability/local/tangent.ts";
import { childrenOf, symbolsOf, topologicalOrder } from "../../model/expression.ts";
import { rightSidesOf } from "../../model/model.ts";
import { toRationalFunction } from "../../model/rational.ts";
import { dependsOn, variable } from "../../model/rational-model.ts";
import { polesOf, remaindersOf, signOf } from "../../model/signs.ts";
import { expandsWithin, printedLength, termCount } from "../../model/size.ts";
import type { Expression, Model } from "../../model/types.ts";
import { costOf, POLE_COST } from "./candidates.ts";
import { coefficientsOf } from "./coefficients.ts";
import { afterChange, simplified } from "./equations.ts";
import { type Change, meaningsAfter, type Quotient } from "./quotient.ts";
import { renaming } from "./section.ts";
import { NODE_WORK, untilSpent, type Work } from "./work.ts";

/** The equations are read and fitted, while the map is only looked up, so its length counts for less. */
const MAP_WEIGHT = 1 / 3;
/** A division counts for less than a name, so it only decides between h and 1/h. */
const DIVISION_COST = 0.4;
/** A longer coefficient is no name that a modeller would want. */
const MAX_COEFFICIENT_TERMS = 8;
const MAX_MEANING_TERMS = 60;
/** Small enough that the remainder of a few such shares is positive. */
const TYPICAL_SHARE = rational(1n, 16n);

/** The best that is found before the work runs out. `old` is the modeller's model. */
export function polished(start: Quotient, old: Model, work: Work): Quotient {
  let quotient = start;
  const tried = new Set<string>();
  untilSpent(() => {
    for (let better: Quotient | null = quotient; better; ) {
      quotient = better;
      better = null;
      work.spend(NODE_WORK * topologicalOrder(rightSidesOf(quotient.model)).length);
      for (const f of [...shortCoefficients(quotient), ...productsWithoutSigns(quotient)]) {
        const key = `${f} ${f.variables.map((name) => quotient.meanings.get(name))}`;
        if (!tried.has(key)) better = withName(quotient, f, work);
        tried.add(key);
        if (better) break;
      }
    }
    quotient = withPositiveShares(quotient, old, work);
  });
  return quotient;
}

/** The quotient in which f has the place of one of its new names, if that reads better. */
function withName(quotient: Quotient, f: RationalFunction, work: Work): Quotient | null {
  const { model, meanings } = quotient;
  const states = [...model.states.keys()];
  const meaning = f.substitute(meanings);
  if (termCount(meaning) > MAX_MEANING_TERMS || signOf(meaning) < 0) return null;
  const isState = dependsOn(f, states);
  let best: { change: Change; model: Model; gain: number } | undefined;
  for (const name of f.variables.filter((other) => meanings.has(other) && model.states.has(other) === isState)) {
    const change = renaming(name, f);
    const changed = change && afterChange(model, change);
    if (!change || !changed) continue;
    const [before, after] = [differing(model, changed), differing(changed, model)];
    work.spend(NODE_WORK * (topologicalOrder(rightSidesOf(model)).length + printedLength(rightSidesOf(after))));
    const mapGain = costOf(meanings.get(name) as RationalFunction, states) - costOf(meaning, states);
    const gain =
      MAP_WEIGHT * mapGain +
      readingCost({ model: before, meanings }) -
      readingCost({ model: after, meanings: new Map(meanings).set(name, meaning) });
    if (gain > (best?.gain ?? DIVISION_COST / 2)) best = { change, model: changed, gain };
  }
  return best ? { model: simplified(best.model, model, work), meanings: meaningsAfter(quotient, best.change) } : null;
}

/** The equations of the model that are otherwise in the other. */
function differing(model: Model, other: Model): Model {
  const part = (key: "states" | "outputs") =>
    new Map([...model[key]].filter(([name, side]) => other[key].get(name) !== side));
  return { ...model, states: part("states"), outputs: part("outputs") };
}

/** How unwelcome the equations are: their length, their divisions and their poles at positive values. */
export function readingCost({ model, meanings }: Quotient): number {
  const sides = rightSidesOf(model);
  const isDivision = (node: Expression) => node.kind === "power" && node.exponent < 0;
  const divisions = topologicalOrder(sides).flatMap(childrenOf).filter(isDivision).length;
  return printedLength(sides) + DIVISION_COST * divisions + MAP_WEIGHT * POLE_COST * polesOf(model, meanings).length;
}

/** Those that hold a new parameter. */
function shortCoefficients({ model, meanings }: Quotient): RationalFunction[] {
  const parts = new Set([...coefficientsOf(model).values()].map(({ value }) => value));
  const isCandidate = (part: Expression) =>
    part.kind !== "symbol" &&
    symbolsOf([part]).some((name) => meanings.has(name)) &&
    expandsWithin([part], MAX_COEFFICIENT_TERMS);
  return [...parts].filter(isCandidate).map(toRationalFunction);
}

/** A name with a pole or a changing sign, times or over a parameter that may cancel it. */
function productsWithoutSigns({ model, meanings }: Quotient): RationalFunction[] {
  const unsigned = [...meanings].filter(([, f]) => signOf(f) === 0).map(([name]) => name);
  const parameters = unsigned.filter((name) => !model.states.has(name));
  return unsigned.flatMap((name) =>
    parameters.flatMap((other) => {
      if (other === name) return [variable(name).inv()];
      return [variable(name).mul(variable(other)), variable(name).div(variable(other))];
    }),
  );
}

/** Turns a name such as k*(r - 1) round, if the model holds 1 - r. */
function withPositiveShares(start: Quotient, old: Model, work: Work): Quotient {
  const unsigned = [...start.meanings].filter(([, f]) => signOf(f) === 0);
  const shares = unsigned.length > 0 ? variablesOf(remaindersOf(old)) : [];
  return unsigned.reduce((quotient, [name, f]) => {
    const typical = new Map(f.variables.map((other) => [other, shares.includes(other) ? TYPICAL_SHARE : QQ.one]));
    if (!dependsOn(f, shares) || (nullAtPole(() => f.evaluate(typical).num) ?? 0n) >= 0n) return quotient;
    const change = renaming(name, variable(name).neg()) as Change;
    const model = simplified(afterChange(quotient.model, change) as Model, quotient.model, work);
    return { model, meanings: meaningsAfter(quotient, change) };
  }, start);
}
