// rxode2's linCmt(): a linear model of compartments, whose shape follows from the names of the parameters.
import { unsupportedAt } from "../../../model/parse.ts";
import type { Token } from "../../../model/tokens.ts";
import { equationOf, written } from "../script.ts";
import type { Equation } from "../source.ts";

/** In each list, a name that comes earlier belongs to an earlier compartment. Case is ignored. */
const VOLUMES = ["v", "vc", "v1", "vp", "vp1", "v2", "vp2", "v3", "v4"];
const FLOWS = ["q", "q1", "q2", "q3", "q4"];
const ELIMINATION_RATES = ["k", "ke", "kel", "k10"];
const EXCHANGES = [
  ["k12", "k21"],
  ["k13", "k31"],
];

/** The rates of the compartments, and the concentration in the central one. `names` are those that may take part. */
export function linearCompartments(
  place: Token,
  names: Iterable<string>,
): { rates: Equation[]; concentration: Token[] } {
  const spellings = new Map([...names].map((name) => [name.toLowerCase(), name]));
  const present = (candidates: readonly string[]) => candidates.flatMap((name) => spellings.get(name) ?? []);
  const [[ka], [cl], flows, [central, ...volumes]] = [["ka"], ["cl"], FLOWS, VOLUMES].map(present);
  const constants = present(ELIMINATION_RATES);
  const pairs = EXCHANGES.map(present).filter(({ length }) => length > 0);
  const usesRates = constants.length === 1 && flows.length === 0 && pairs.every(({ length }) => length === 2);
  const isClear = volumes.length === flows.length && (cl ? flows.length > 0 || pairs.length === 0 : usesRates);
  if (!central || !isClear) {
    const cause = "linCmt() is read with the names ka, cl, v, q and vp, or ka, k, v, k12 and k21";
    throw unsupportedAt(place, `${cause}; otherwise write its compartments out with d/dt`);
  }
  const exchanges = cl ? flows.map((flow, index) => [`${flow}/${central}`, `${flow}/${volumes[index]}`]) : pairs;
  const outflows = exchanges.map(([out, back], index) => `${out}*central - ${back}*peripheral${index + 1}`);
  const elimination = cl ? `${cl}/${central}` : constants[0];
  const rate = (name: string, formula: string) => equationOf("rate", written(place, name)[0], written(place, formula));
  const terms = [ka ? `${ka}*depot` : "0", `${elimination}*central`, ...outflows.map((flow) => `(${flow})`)];
  return {
    rates: [
      ...(ka ? [rate("depot", `-${ka}*depot`)] : []),
      rate("central", terms.join(" - ")),
      ...outflows.map((flow, index) => rate(`peripheral${index + 1}`, flow)),
    ],
    concentration: written(place, `(central/${central})`),
  };
}
