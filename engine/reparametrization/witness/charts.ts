// A chart of a component is a list of functions on it, over F, that determine the old states.

import { degreeIn, type Search } from "../../algebra/ideal/ideal.ts";
import { fibreDegree } from "../../algebra/ideal/solve.ts";
import { contentIn } from "../../algebra/polynomial/gcd.ts";
import { normalize } from "../../algebra/polynomial/normalize.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { Jacobian } from "../../identifiability/points.ts";
import { fieldContains } from "../../identifiability/subfield/subfield.ts";
import { dependsOn } from "../../model/rational-model.ts";
import { sizeOf } from "../../model/size.ts";
import type { ParameterField } from "./extension.ts";
import { withoutRepeats } from "./functions.ts";

/** Listing a subset takes a rank, and testing one a Gröbner basis. The short charts come well before either limit. */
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

type Chart = RationalFunction[];

/** The largest independent subsets of the functions that extend `chosen`, in lexicographic order. */
function* bases(functions: readonly RationalFunction[], jacobian: Jacobian, chosen: Chart = []): Generator<Chart> {
  const span = jacobian.span(chosen);
  if (span.rank === span.width) return yield chosen;
  for (const [index, next] of functions.entries()) {
    if (jacobian.span([...chosen, ...functions.slice(index)]).rank < span.width) return;
    if (!span.contains(jacobian.row(next))) yield* bases(functions.slice(index + 1), jacobian, [...chosen, next]);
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
  const pool = withoutRepeats(tidy(moving, states, field, search));
  const lengths = new Map(pool.map((f) => [f, sizeOf(f) + (isAffine(f, states) ? 0 : NONAFFINE_PENALTY)]));
  const total = (chart: Chart) => chart.reduce((sum, f) => sum + (lengths.get(f) as number), 0);
  pool.sort((a, b) => total([a]) - total([b]));
  const subsets: { chart: Chart; length: number }[] = [];
  for (const chart of bases(pool, new Jacobian(states, search.random))) {
    if (subsets.push({ chart, length: total(chart) }) === MAX_SUBSETS) break;
  }
  for (const { chart } of subsets.sort((a, b) => a.length - b.length).slice(0, MAX_DEGREE_TESTS)) {
    if (chart.every((f) => isAffine(f, states)) || fibreDegree(chart, states, search) === 1) yield chart;
  }
}
