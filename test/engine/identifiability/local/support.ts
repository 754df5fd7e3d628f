import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { analyseLocally } from "../../../../engine/identifiability/local/analyse.ts";
import { modelOf } from "../../../support/analysis.ts";

export async function analyse(text, seed = 1) {
  const found = analyseLocally(await modelOf(text), new Random(seed));
  const failing = (verdicts) => [...verdicts.keys()].filter((name) => !verdicts.get(name)).sort();
  return { ...found, hidden: failing(found.parameters).join(" "), unobservable: failing(found.states).join(" ") };
}
