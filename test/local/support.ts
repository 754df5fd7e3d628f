import { Random } from "../../engine/arithmetic/random.ts";
import { readModel } from "../../engine/formats/read-model.ts";
import { analyseLocally } from "../../engine/identifiability/local/analyse.ts";

/** A model from its lines, separated by semicolons. */
export async function modelOf(text) {
  return (await readModel(text.replaceAll(";", "\n"))).model;
}

export async function analyse(text, seed = 1) {
  const found = analyseLocally(await modelOf(text), new Random(seed));
  const failing = (verdicts) => [...verdicts.keys()].filter((name) => !verdicts.get(name)).sort();
  return { ...found, hidden: failing(found.parameters).join(" "), unobservable: failing(found.states).join(" ") };
}
