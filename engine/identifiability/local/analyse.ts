import type { Random } from "../../algebra/arithmetic/random.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import type { Model } from "../../model/types.ts";
import { atGenericPoint } from "./starts.ts";
import { Tangents } from "./tangent.ts";

export interface LocalAnalysis {
  /** Whether each name is locally identifiable. A state's verdict takes the identifiable field as known. */
  readonly parameters: ReadonlyMap<string, boolean>;
  readonly states: ReadonlyMap<string, boolean>;
  readonly transcendenceDegree: number;
  readonly observableDimension: number;
  readonly experiments: number;
}

/**
 * What any number of experiments with generic initial values and inputs determine locally. The model need not be
 * rational, and may have unknown inputs. Throws InputError for a term that cannot be treated exactly.
 */
export function analyseLocally(model: Model, random: Random): LocalAnalysis {
  const tangents = new Tangents(model);
  const first = analyseAtOnePoint(model, tangents, random);
  const cut = cutToOutputs(model);
  const seen = new Set([...parametersOf(cut), ...tangents.parameters.filter((name) => model.known.includes(name))]);
  if (rankOf(first) === cut.states.size + seen.size) return first;
  // A prime that divides a coefficient loses rank, or hides that a name trades against another. A full rank rules out both.
  const second = analyseAtOnePoint(model, tangents, random);
  const gain = second.transcendenceDegree - first.transcendenceDegree || rankOf(second) - rankOf(first);
  if (gain !== 0) return gain > 0 ? second : first;
  const both = (part: "parameters" | "states") =>
    new Map([...first[part]].map(([name, isLocal]) => [name, isLocal && second[part].get(name) === true]));
  return { ...first, parameters: both("parameters"), states: both("states") };
}

const rankOf = (analysis: LocalAnalysis) => analysis.transcendenceDegree + analysis.observableDimension;

function analyseAtOnePoint(model: Model, tangents: Tangents, random: Random): LocalAnalysis {
  const { identifiable, observed, experiments } = atGenericPoint(model, random, (field, nextStart) =>
    tangents.repeat(field, nextStart),
  );
  const { pivots } = observed;
  const rows = observed.reducedRows();
  const determined = new Set(pivots.filter((pivot, i) => rows[i].findLastIndex((entry) => entry !== 0) === pivot));
  const verdicts = (names: Iterable<string>, offset: number) =>
    new Map([...names].map((name, index) => [name, determined.has(offset + index)]));
  return {
    parameters: verdicts(tangents.parameters, model.states.size),
    states: verdicts(model.states.keys(), 0),
    transcendenceDegree: identifiable.rank,
    observableDimension: pivots.length - identifiable.rank,
    experiments,
  };
}
