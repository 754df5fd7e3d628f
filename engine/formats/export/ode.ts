import { modelToJson } from "../../model/json.ts";
import { modelLines } from "../../model/lines.ts";
import { isName } from "../../model/tokens.ts";
import type { Model } from "../../model/types.ts";
import { asciiName, comments, isTime, renameFor } from "./names.ts";

/** A dot above the first letter would be read as a derivative. */
function spell(name: string): string {
  return isName(name) && !/^.[\u0307\u0308]/u.test(name.normalize("NFD")) ? name : asciiName(name);
}

export function writeOde(original: Model, notes: readonly string[]): string[] {
  const { model, originals } = renameFor(original, spell, isTime(original) ? [] : ["t"]);
  const json = modelToJson(model);
  const cancelled = json.cancelled?.length ? [`cancelled: ${json.cancelled.join(", ")}`] : [];
  const values = Object.entries(json.nominal ?? {}).map(
    ([name, value]) => `${name}${model.states.has(name) ? "(0)" : ""} = ${value}`,
  );
  return [...comments("#", notes, originals), ...modelLines(json, [...cancelled, ...values])];
}
