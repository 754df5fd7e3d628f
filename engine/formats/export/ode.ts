import { ONE } from "../../model/expression.ts";
import { modelToJson } from "../../model/json.ts";
import { isName } from "../../model/tokens.ts";
import type { Model } from "../../model/types.ts";
import { asciiName, comments, renameFor } from "./names.ts";

/** A dot above the first letter would be read as a derivative. */
function spell(name: string): string {
  return isName(name) && !/^.[\u0307\u0308]/u.test(name.normalize("NFD")) ? name : asciiName(name);
}

export function writeOde(original: Model, notes: readonly string[]): string[] {
  const { model, originals } = renameFor(original, spell, original.states.get("t") === ONE ? [] : ["t"]);
  const { definitions = {}, states, outputs, inputs, known, nominal = {} } = modelToJson(model);
  return [
    ...comments("#", notes, originals),
    ...(inputs.length > 0 ? [`inputs: ${inputs.join(", ")}`] : []),
    ...(known.length > 0 ? [`known: ${known.join(", ")}`] : []),
    ...Object.entries(definitions).map(([name, value]) => `let ${name} = ${value}`),
    ...Object.entries(states).map(([name, rate]) => `${name}' = ${rate}`),
    ...Object.entries(outputs).map(([name, value]) => `${name} = ${value}`),
    ...Object.entries(nominal).map(([name, value]) => `${name}${model.states.has(name) ? "(0)" : ""} = ${value}`),
  ];
}
