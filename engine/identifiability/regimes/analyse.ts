// The global stages for a model with regimes, by way of the smooth models that enclose it.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { InputError } from "../../errors.ts";
import { symbol, symbolsOf } from "../../model/expression.ts";
import { modelFromJson, modelToJson } from "../../model/json.ts";
import { namesOf, parametersOf } from "../../model/model.ts";
import { parseExpression } from "../../model/parse.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Formulas, Identifiability, Reparametrization, Result, Verdict } from "../../result.ts";
import { separateRegimes, withEverythingSeen, withSwitchesAsInputs } from "./bounds.ts";
import { type SwitchedModel, sampleRegimes } from "./sample.ts";
import { type AreEqual, REGIMES_CERTIFIED, regimesFailure, regimesThrough } from "./through-map.ts";
import { observedPart } from "./verdicts.ts";

export interface RegimeContext {
  /** Whether a new model is wanted, or verdicts and functions alone. */
  readonly wantsModel: boolean;
  readonly areEqual: AreEqual;
  /** Runs the pipeline on a model without regimes. It is called several times. */
  analyseSmooth(model: Model, goal: "identify" | "reparam"): Promise<Result>;
  /** Adds to the result, which stands if a limit follows. */
  record(parts: Partial<Result>): void;
  claim(kind: "exact" | "probabilistic", claims: readonly string[]): void;
}

type Ending = Pick<Result, "status" | "reason">;

const undecided = (reason: string): Ending => ({ status: "undecided", reason });
const verdictsIn = ({ identifiability }: Result) => new Map(Object.entries(identifiability?.parameters ?? {}));

/** `local` is from regimeVerdicts. */
export async function analyseByRegime(whole: Model, local: Identifiability, context: RegimeContext): Promise<Ending> {
  const model = observedPart(whole);
  const verdicts = new Map(Object.entries(local.parameters));
  const having = (verdict: Verdict) => [...verdicts].filter(([, own]) => own === verdict).map(([name]) => name);
  const record = (functions: readonly string[] | null = null) =>
    context.record({ identifiability: { ...local, parameters: Object.fromEntries(verdicts), functions } });
  /** Gives this verdict to the identifiable parameters that have it in a smooth model. */
  const settle = async (smooth: Model, verdict: Verdict) => {
    const result = await context.analyseSmooth(smooth, "identify");
    const found = verdictsIn(result);
    for (const name of having("at-least-local")) if (found.get(name) === verdict) verdicts.set(name, verdict);
    context.claim("probabilistic", result.claims?.probabilistic ?? []);
    record();
  };
  if (having("at-least-local").length > 0) await settle(separateRegimes(model, sampleRegimes(model)).model, "global");
  if (having("at-least-local").length > 0)
    await unlessRefused(() => settle(withEverythingSeen(model, "exactly"), "local"));
  if (having("open").length + having("at-least-local").length > 0) {
    return undecided(
      "the regimes alone do not settle every parameter, and the moments of switches and events may reveal more",
    );
  }

  const isIdentifiable = having("global").length === verdicts.size;
  if (isIdentifiable) record(having("global"));
  if (isIdentifiable && !context.wantsModel) return { status: "done", reason: null };
  const found = await newModel(model, isIdentifiable, context);
  if (typeof found === "string") return context.wantsModel ? undecided(found) : { status: "done", reason: null };
  const { parameters, model: fresh } = found.reparametrization;
  record(
    Object.entries(parameters)
      .filter(([name]) => !fresh.known.includes(name))
      .map(([, formula]) => formula),
  );
  if (!context.wantsModel) return { status: "done", reason: null };
  const dropped = [...whole.states.keys()].filter((name) => !model.states.has(name));
  const reparametrization = {
    ...found.reparametrization,
    dropped: [...(found.reparametrization.dropped ?? []), ...dropped],
  };
  context.record({ reparametrization });
  context.claim("exact", [...found.claims, REGIMES_CERTIFIED]);
  return { status: "global", reason: null };
}

async function unlessRefused(work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** The new model of the equations alone, with the regimes taken along. Or else why there is none. */
async function newModel(model: SwitchedModel, isIdentifiable: boolean, context: RegimeContext) {
  const smooth = await context.analyseSmooth(withSwitchesAsInputs(model), "reparam");
  if (smooth.status !== "global" || !smooth.reparametrization) return "the search found no new model for the equations";
  const reparametrization = withRegimes(model, smooth.reparametrization, smooth, context.areEqual);
  if (!reparametrization)
    return "the equations have a new model, but the switches and events do not go through its map";
  if (!isIdentifiable) {
    // A generic input can show more than a switch, which is only ever constant.
    const regimes = sampleRegimes(model).filter(({ changed }) => changed.length === 0);
    const fresh = modelFromJson(reparametrization.model) as SwitchedModel;
    const found =
      regimes.length > 0 ? await context.analyseSmooth(separateRegimes(fresh, regimes).model, "identify") : null;
    const verdicts = found && verdictsIn(found);
    const loose = parametersOf(fresh).filter((name) => !fresh.known.includes(name) && verdicts?.get(name) !== "global");
    if (loose.length > 0)
      return "the equations have a new model, but the regimes alone do not determine its parameters";
  }
  return { reparametrization, claims: smooth.claims?.exact ?? [] };
}

function withRegimes(
  old: SwitchedModel,
  found: Reparametrization,
  { lifted, specialization }: Result,
  areEqual: AreEqual,
): Reparametrization | null {
  if (found.constant) return null;
  const parse = (formulas: Formulas | null = {}) =>
    new Map(Object.entries(formulas ?? {}).map(([name, text]) => [name, parseExpression(text)]));
  const smooth = modelFromJson(found.model);
  const map = parse({ ...found.parameters, ...found.states });
  // A term that was given a name would have to be assigned along with its argument.
  if (symbolsOf(map.values()).some((name) => Object.hasOwn(lifted ?? {}, name))) return null;
  // What only the regimes use keeps its name. If it is not known, the regimes alone will not determine it.
  const inEquations = new Set(parametersOf(withSwitchesAsInputs(old)));
  const taken = namesOf(smooth);
  const kept = parametersOf(old).filter(
    (name) => !taken.has(name) && (!inEquations.has(name) || old.known.includes(name)),
  );
  for (const name of kept) map.set(name, symbol(name));
  const renamed = [...map].flatMap(([name, formula]): [string, Expression][] =>
    formula.kind === "symbol" ? [[formula.name, symbol(name)]] : [],
  );
  const inverse = new Map([...parse(specialization?.fixed), ...renamed, ...parse(found.inverse)]);
  try {
    const regimes = regimesThrough(old, smooth, map, inverse, areEqual);
    const switched = { ...smooth, inputs: smooth.inputs.filter((name) => !old.regimes.switches.has(name)), regimes };
    const added = parametersOf(switched).filter((name) => kept.includes(name));
    const fresh = {
      ...switched,
      known: [...new Set([...smooth.known, ...added.filter((name) => old.known.includes(name))])],
    };
    for (const name of kept) if (!added.includes(name)) map.delete(name);
    if (regimesFailure(old, fresh, map, areEqual) !== null) return null;
    const parameters = { ...found.parameters, ...Object.fromEntries(added.map((name) => [name, name])) };
    return { ...found, model: modelToJson(fresh), parameters };
  } catch (error) {
    if (error instanceof DivisionByZero) return null;
    throw error;
  }
}
