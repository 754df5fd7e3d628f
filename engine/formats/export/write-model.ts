import { modelToJson } from "../../model/json.ts";
import type { Model } from "../../model/types.ts";
import type { Format } from "./formats.ts";
import { writeJulia } from "./julia.ts";
import { writeLatex } from "./latex.ts";
import { withTidyNominal } from "./nominal.ts";
import { writeOde } from "./ode.ts";
import { writePython } from "./python.ts";
import { writeSbml } from "./sbml.ts";

const WRITERS: Record<Format, (model: Model, notes: readonly string[]) => string[]> = {
  ode: writeOde,
  json: (model) => [JSON.stringify(modelToJson(model), null, 2)],
  sbml: writeSbml,
  julia: writeJulia,
  python: writePython,
  latex: writeLatex,
};

/** A whole file. The notes become comments at its head, where the format has comments. */
export function writeModel(model: Model, format: Format, notes: readonly string[] = []): string {
  return `${WRITERS[format](withTidyNominal(model), notes).join("\n")}\n`;
}

export interface ExportedFile {
  readonly name: string;
  readonly text: string;
}

/** The files of a model in any format, the one called `name` first. The others belong beside it. */
export function exportFiles(model: Model, format: Format, notes: readonly string[], name: string): ExportedFile[] {
  return [{ name, text: writeModel(model, format, notes) }];
}
