import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { symbolsOf } from "../../model/expression.ts";
import { parseRationalFunction } from "../../model/rational.ts";
import type { Model } from "../../model/types.ts";
import type { Identifiability } from "../../result.ts";
import type { Lifting } from "./lift.ts";

/** The names that the original's data determine at first sight. */
export function measuredNames(original: Model): string[] {
  const observed = [...original.outputs.values()].flatMap((output) => (output.kind === "symbol" ? [output.name] : []));
  return [...original.known, ...original.inputs, ...observed];
}

/** The names that an analysis of the lifted model shows to be determined in the original. */
export function namesShownBy({ parameters, states, functions }: Identifiability, { added }: Lifting): string[] {
  const verdicts = [...Object.entries(parameters), ...Object.entries(states)];
  const positive = new Set(added.filter(({ isPositive }) => isPositive).map(({ name }) => name));
  // Of the roots of a known power, only one is positive.
  const powers = (functions ?? []).map(parseRationalFunction).filter((f) => isMonomial(f) && f.variables.length === 1);
  return [
    ...verdicts.filter(([, verdict]) => verdict === "global").map(([name]) => name),
    ...powers.map(({ variables }) => variables[0]).filter((name) => positive.has(name)),
  ];
}

/**
 * Adds what follows from the meaning of the added names, which the lifted model has forgotten: x and n determine x^n,
 * and K^n and n determine K.
 */
export function closeUnderTerms(names: Iterable<string>, { added, basis }: Lifting): Set<string> {
  const determined = new Set(names);
  const isDetermined = (variable: string) => basis.forms.namesIn(variable).every((name) => determined.has(name));
  const learn = (form: RationalFunction): void => {
    const open = form.variables.filter((variable) => !isDetermined(variable));
    if (open.length !== 1 || form.numerator.degreeIn(open[0]) > 1 || form.denominator.degreeIn(open[0]) > 1) return;
    const inside = basis.forms.bases.get(open[0])?.polynomial;
    if (inside) learn(RationalFunction.of(inside));
    else if (!basis.forms.opaque.has(open[0])) determined.add(open[0]);
  };
  for (let size = -1; size < determined.size; ) {
    size = determined.size;
    for (const { name, term, determines } of added) {
      if (symbolsOf([term]).every((inner) => determined.has(inner))) determined.add(name);
      if (determines && determined.has(name)) learn(determines);
    }
  }
  return determined;
}

function isMonomial({ numerator, denominator }: RationalFunction): boolean {
  return numerator.termCount === 1 && denominator.termCount === 1;
}
