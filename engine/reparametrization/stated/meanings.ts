// What the new states mean in the modeller's names. That can differ among the experiments.
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { restricted } from "../../identifiability/experiments/course.ts";
import { toRationalFunction } from "../../model/rational.ts";
import { dependsOn, type Functions, mapValues } from "../../model/rational-model.ts";
import type { Assignments } from "../../model/types.ts";
import type { Candidate } from "./candidate.ts";
import type { StatedReduction } from "./reduction.ts";

function withSettings(f: RationalFunction, set: Assignments): RationalFunction {
  return f.substitute(
    mapValues(
      restricted(set, (name) => f.variables.includes(name)),
      toRationalFunction,
    ),
  );
}

/** One formula for each state, into which an experiment's settings are put, and the exceptions to it. */
export function statesByExperiment(
  { original, coordinates, slots, states }: StatedReduction,
  candidate: Candidate,
  names: readonly string[],
) {
  const shared = new Map<string, RationalFunction>();
  const own = new Map<string, Map<string, RationalFunction>>();
  const signals = [...original.inputs, ...(original.unknownInputs ?? [])];
  for (const state of names) {
    const scaled = candidate.states.get(state) as RationalFunction;
    const inOldNames = (f: RationalFunction, moved: Functions = new Map()) =>
      f.substitute(new Map([...coordinates, ...moved]));
    // Where none of its old states moves or matters, any meaning will do.
    const meanings = [...(candidate.source.experiments ?? [])]
      .filter(([name]) => states.size === 0 || dependsOn(scaled, [...(states.get(name)?.keys() ?? [])]))
      .map(([name, { set }]) => ({ name, meaning: inOldNames(withSettings(scaled, set), states.get(name)) }));
    const withOldSlots = inOldNames(scaled, states.get(meanings[0]?.name)).rename(slots);
    const exceptionsTo = (f: RationalFunction) =>
      meanings.filter(
        ({ name, meaning }) => !withSettings(f, original.experiments?.get(name)?.set ?? new Map()).equals(meaning),
      );
    const isShared =
      meanings.length === 0 || (!dependsOn(withOldSlots, signals) && exceptionsTo(withOldSlots).length === 0);
    shared.set(state, isShared ? withOldSlots : meanings[0].meaning);
    for (const { name, meaning } of isShared ? [] : exceptionsTo(meanings[0].meaning)) {
      own.set(name, (own.get(name) ?? new Map()).set(state, meaning));
    }
  }
  return { shared, own };
}
