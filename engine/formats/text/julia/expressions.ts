// The model that an expression of a Julia script gives: a definition, a variable, or a function of another model.
import { InputError } from "../../../errors.ts";
import type { Token } from "../../../model/tokens.ts";
import { splitOutside, textOf } from "../script.ts";
import { emptyModel, type JuliaModel, namesIn, pairsIn, symbolsOfModel, withMeasured, withValues } from "./model.ts";
import { readOdeMacro, withFixedValues, withMoreOutputs } from "./ode-macro.ts";
import type { Scope } from "./scope.ts";
import { type Call, callOf, MAX_DEPTH } from "./syntax.ts";
import { composedSystem, readSystem, readSystemBlock } from "./toolkit.ts";
import { CONVERSIONS, HARMLESS_KEYWORDS, SYSTEM_BLOCKS, SYSTEMS } from "./vocabulary.ts";

export type Models = ReadonlyMap<string, JuliaModel>;

/** Undefined if the expression gives no model. */
export function modelOf(tokens: readonly Token[], scope: Scope, models: Models, depth = 0): JuliaModel | undefined {
  const [first] = tokens;
  if (!first || depth > MAX_DEPTH) return undefined;
  // mtk_to_si returns the model and a table of its symbols.
  if (tokens.length === 1 || (tokens.length === 4 && textOf(tokens.slice(1)) === "[1]")) return models.get(first.text);
  const defined = (read: () => JuliaModel) => changed(emptyModel(first), read);
  if (SYSTEM_BLOCKS.has(first.text)) return defined(() => readSystemBlock(tokens, scope));
  const [piped, ...steps] = splitOutside(tokens, "|>");
  if (steps.length > 0) {
    return steps.every((step) => CONVERSIONS.has(textOf(step).trim()))
      ? modelOf(piped, scope, models, depth + 1)
      : undefined;
  }
  const call = callOf(tokens);
  if (!call) return undefined;
  const { text } = first;
  if (text === "@ODEmodel") return defined(() => readOdeMacro(first, tokens.slice(2, -1)));
  if (SYSTEMS.has(text)) return defined(() => readSystem(call, scope));
  const template = models.get(text);
  if (template) return changed(template, () => instanceOf(template, call, scope));

  const [subject = [], second] = call.positional.slice(text === "convert" ? 1 : 0);
  const model = modelOf(subject, scope, models, depth + 1);
  if (!model) return undefined;
  if (text === "compose" || text === "extend") return { ...model, failure: composedSystem(first) };
  if (text === "set_parameter_values" && second) return changed(model, () => withFixedValues(model, second, scope));
  if (text === "add_outputs" && second) return changed(model, () => withMoreOutputs(model, second, scope));
  if (!CONVERSIONS.has(text)) return undefined;
  const measures = second && (text === "mtk_to_si" || text === "preprocess_ode");
  return withKeywords(measures ? changed(model, () => withMeasured(model, second, scope)) : model, call, scope);
}

/** A refusal is kept with its model, as the user may be asking about another. */
function changed(model: JuliaModel, change: () => JuliaModel): JuliaModel {
  try {
    return model.failure ? model : change();
  } catch (error) {
    if (error instanceof InputError) return { ...model, failure: error };
    throw error;
  }
}

/** `Decay(k = 2)` gives k another default. */
function instanceOf(template: JuliaModel, { named }: Call, scope: Scope): JuliaModel {
  const symbols = symbolsOfModel(template);
  for (const { name } of template.definitions) symbols.delete(name.text);
  const given = [...named].filter(([keyword]) => keyword !== "name");
  const unread = given.filter(([keyword]) => !symbols.has(keyword)).map(([, { argument }]) => argument);
  const pairs = given.flatMap(([, { argument }]) => pairsIn(argument, scope).pairs);
  return withValues({ ...template, unread: [...template.unread, ...unread] }, pairs, scope);
}

/** The model as a call's keyword arguments ask about it. */
export function withKeywords(start: JuliaModel, { named }: Call, scope: Scope): JuliaModel {
  const apply = (model: JuliaModel, keyword: string, argument: Token[], value: Token[]): JuliaModel => {
    if (keyword === "measured_quantities") return withMeasured(model, value, scope);
    if (keyword === "known_ic") return { ...model, knownStarts: namesIn(value, scope) };
    if (keyword === "known_p") return { ...model, known: [...model.known, ...namesIn(value, scope)] };
    // Every parameter gets a verdict anyway, and the generic question is about many experiments.
    const isAnswered =
      (keyword === "funcs_to_check" && scope.itemsOf(value).every((item) => scope.plain(item).length === 1)) ||
      (keyword === "type" && textOf(value) === ":ME");
    return isAnswered || HARMLESS_KEYWORDS.has(keyword) ? model : { ...model, unread: [...model.unread, argument] };
  };
  return [...named].reduce(
    (model, [keyword, { argument, value }]) => changed(model, () => apply(model, keyword, argument, value)),
    start,
  );
}
