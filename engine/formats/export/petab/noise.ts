// The noise model of the original problem, in the names of the new model.
import { InputError } from "../../../errors.ts";
import { divide, mapChildren, product, symbol, symbolsOf, topologicalOrder } from "../../../model/expression.ts";
import type { Expression, Model } from "../../../model/types.ts";
import { type Observable, wordsOf } from "../../petab/observables.ts";
import { noiseOf } from "../../petab/stated.ts";
import type { Source } from "./source.ts";

/** Stands for the observable's own value in a noise formula. No id can be the same. */
export const OBSERVED = "#observed";

export interface Noise {
  /** By the observables' names, the formulas that use the model. The others stay as they are written. */
  readonly formulas: ReadonlyMap<string, Expression>;
  /** For each experiment, the values of the settings that only these formulas use. */
  readonly settings: ReadonlyMap<string, ReadonlyMap<string, Expression>>;
}

/** The formulas are in the names of the old model, of which only parameters and unchanged states are left. */
export function noiseModelOf(
  original: NonNullable<Source["original"]>,
  isUnchanged: (state: string) => boolean,
): Noise {
  const { problem } = original;
  const listed = new Set(problem.tables.parameters.map((row) => row.cell("parameterId")));
  const usesModel = ({ row, placeholders }: Observable) =>
    wordsOf(row.cell("noiseFormula")).some(
      (word) => placeholders.includes(word) || (!listed.has(word) && problem.network.idOf(word) !== undefined),
    );
  const observables = problem.observables.filter(usesModel);
  if (observables.length === 0) return { formulas: new Map(), settings: new Map() };
  const { model, pairs } = noiseOf(problem, observables);
  const formulas = new Map(
    observables.map(({ name, row }) => {
      const forms = new Set((pairs.get(name) ?? []).map(({ value, noise }) => inTermsOf(noise, value, model)));
      const [form] = forms;
      const lost = symbolsOf(forms).find(
        (used) => changesInTime(model, used) && !(model.states.has(used) && isUnchanged(used)),
      );
      if (lost === undefined && forms.size === 1) return [name, form];
      const cause = lost ? `${lost}, which the new model does not keep` : "overrides that the new model does not keep";
      const mend = "write it in terms of the observable";
      throw new InputError(
        "unsupported",
        `the noise of ${name} depends on ${cause}; ${mend}`,
        row.placeOf("noiseFormula"),
      );
    }),
  );
  const used = new Set(symbolsOf(formulas.values()));
  const settings = [...(model.experiments ?? [])].map(
    ([name, { set }]) => [name, new Map([...set].filter(([setting]) => used.has(setting)))] as const,
  );
  return { formulas, settings: new Map(settings) };
}

function changesInTime({ states, experiments }: Model, name: string): boolean {
  const isAssigned = [...(experiments?.values() ?? [])].some(({ events }) => events.some(({ set }) => set.has(name)));
  return name !== "t" && (states.has(name) || isAssigned);
}

/** The noise with OBSERVED in place of the value. A product may have merged into another, so its core is replaced. */
function inTermsOf(noise: Expression, value: Expression, { states }: Model): Expression {
  const factors = value.kind === "product" ? value.factors : [value];
  const coreOf = (factor: Expression) =>
    symbolsOf([factor]).some((name) => states.has(name)) && factor.kind !== "power";
  const core = factors.find(coreOf) ?? value;
  const others = core === value ? [] : factors.filter((factor) => factor !== core);
  const images = new Map([[core, divide(symbol(OBSERVED), product(others))]]);
  for (const node of topologicalOrder([noise], images))
    images.set(
      node,
      mapChildren(node, (child) => images.get(child) as Expression),
    );
  return images.get(noise) as Expression;
}
