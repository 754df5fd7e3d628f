// A chart of a component is a list of functions on it, over F, that determine the old states.
import { degreeIn, type Search } from "../../algebra/ideal/ideal.ts";
import { fibreDegree } from "../../algebra/ideal/solve.ts";
import { contentIn } from "../../algebra/polynomial/gcd.ts";
import { normalize } from "../../algebra/polynomial/normalize.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { fieldContains } from "../../identifiability/subfield/subfield.ts";
import { dependsOn } from "../../model/rational-model.ts";
import type { ParameterField } from "./extension.ts";
import { lengthOf, withoutRepeats } from "./functions.ts";
import { Gradients } from "./gradients.ts";

const MAX_SUBSETS = 3000;
const MAX_DEGREE_TESTS = 150;
/** In symbols. An affine change keeps the form of a model, so it goes before any other of about its length. */
const NONAFFINE_PENALTY = 20;

function isAffine(f: RationalFunction, states: readonly string[]): boolean {
  return !dependsOn(f.denominator, states) && degreeIn(f.numerator, states) <= 1;
}

/** Drops from each a factor in F, which only rescales a coordinate. */
function tidy(
  functions: readonly RationalFunction[],
  states: readonly string[],
  field: ParameterField,
  search: Search,
) {
  const contents = functions.map((f) => {
    const [above, below] = [f.numerator, f.denominator].map((part) => RationalFunction.of(contentIn(part, states)));
    return [above.div(below), above, below.inv()].filter((content) => !content.isConstant());
  });
  const candidates = contents.flat();
  const isInField = fieldContains([...field.generators.values()], candidates, search.random);
  return functions.map((f, index) => {
    const removable = contents[index].find((content) => isInField[candidates.indexOf(content)]);
    const { numerator, denominator } = removable ? f.div(removable) : f;
    return RationalFunction.ofCoprime(normalize(numerator), denominator);
  });
}

/** Subsets of the rows that are bases, in lexicographic order. */
function* bases(rows: readonly number[][], gradients: Gradients, chosen: number[] = []): Generator<number[]> {
  const span = gradients.span(chosen.map((index) => rows[index]));
  if (span.rank === span.width) {
    yield chosen;
    return;
  }
  for (let next = (chosen.at(-1) ?? -1) + 1; next < rows.length; next++) {
    if (gradients.span([...span.reducedRows(), ...rows.slice(next)]).rank < span.width) return;
    if (!span.contains(rows[next])) yield* bases(rows, gradients, [...chosen, next]);
  }
}

/** Charts among functions on the component, which are given in the old states and parameters. Short ones first. */
export function* chartsAmong(
  functions: readonly RationalFunction[],
  states: readonly string[],
  field: ParameterField,
  search: Search,
): Generator<RationalFunction[]> {
  const moving = withoutRepeats(functions.filter((f) => dependsOn(f, states)));
  const pool = withoutRepeats(tidy(moving, states, field, search))
    .map((f) => ({ f, length: lengthOf(f) + (isAffine(f, states) ? 0 : NONAFFINE_PENALTY) }))
    .sort((a, b) => a.length - b.length);
  const gradients = new Gradients(states, search.random);
  const rows = pool.map(({ f }) => gradients.of(f));
  const subsets: { chart: RationalFunction[]; length: number }[] = [];
  for (const subset of bases(rows, gradients)) {
    const length = subset.reduce((sum, index) => sum + pool[index].length, 0);
    if (subsets.push({ chart: subset.map((index) => pool[index].f), length }) === MAX_SUBSETS) break;
  }
  for (const { chart } of subsets.sort((a, b) => a.length - b.length).slice(0, MAX_DEGREE_TESTS)) {
    if (chart.every((f) => isAffine(f, states)) || fibreDegree(chart, states, search) === 1) yield chart;
  }
}
