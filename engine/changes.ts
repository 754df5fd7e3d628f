import type { Formulas, Reparametrization } from "./result.ts";

/** Without the names that stand for themselves. */
export function changed(formulas: Formulas): Formulas {
  return Object.fromEntries(Object.entries(formulas).filter(([name, formula]) => name !== formula));
}

export function changesNothing({ parameters, states, dropped = [] }: Reparametrization): boolean {
  return dropped.length + Object.keys(changed({ ...parameters, ...states })).length === 0;
}
