import type { Random } from "../../../algebra/arithmetic/random.ts";
import { QQ } from "../../../algebra/arithmetic/rational.ts";
import { variablesOf } from "../../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { sizeOf } from "../../../model/size.ts";
import { tidied } from "../../subfield/simplicity.ts";
import { fieldContains, independentSubset, plainVariable } from "../../subfield/subfield.ts";

/** Without constants and repeats, the simplest first. */
export function simplestFirst(functions: readonly RationalFunction[]): RationalFunction[] {
  const tidy = functions.filter((f) => !f.isConstant()).map(tidied);
  const sized = [...new Map(tidy.map((f) => [`${f}`, { f, size: sizeOf(f) }])).values()];
  return sized.sort((a, b) => a.size - b.size).map(({ f }) => f);
}

/** Few functions that generate the same field as the sorted list, with every variable that lies in it. */
export function generatingSubset(functions: readonly RationalFunction[], random: Random): RationalFunction[] {
  const basis = independentSubset(functions, random);
  if (basis.length === functions.length) return basis;
  const variables = variablesOf(functions).map((name) => RationalFunction.variable(QQ, name));
  // More equations than unknowns make the level sets small, and their Gröbner bases quick.
  const ample = [...new Set([...basis, ...functions.slice(0, 2 * basis.length)])];
  const { chosen: enough, members } = closedOver(ample, functions, variables, random);
  const others = enough.filter((f) => !plainVariable(f));
  return closedOver(independentSubset([...members, ...simplestFirst(others)], random), others, [], random).chosen;
}

/** Adds the first candidate that is outside the field until none is. `members` are those of `asked` in the field. */
function closedOver(
  start: readonly RationalFunction[],
  candidates: readonly RationalFunction[],
  asked: readonly RationalFunction[],
  random: Random,
): { chosen: RationalFunction[]; members: RationalFunction[] } {
  const chosen = [...start];
  let outside = candidates.filter((f) => !chosen.includes(f));
  while (outside.length + asked.length > 0) {
    const isInside = fieldContains(chosen, [...outside, ...asked], random);
    const members = asked.filter((_, index) => isInside[outside.length + index]);
    outside = outside.filter((_, index) => !isInside[index]);
    if (outside.length === 0) return { chosen, members };
    chosen.push(...outside.splice(0, 1));
  }
  return { chosen, members: [] };
}
