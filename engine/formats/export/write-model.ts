import { modelToJson } from "../../model/json.ts";
import type { Model } from "../../model/types.ts";
import type { Format } from "./formats.ts";
import { writeJulia } from "./julia.ts";
import { writeLatex } from "./latex.ts";
import type { NewModel } from "./new-model.ts";
import { withTidyNominal } from "./nominal.ts";
import { writeOde } from "./ode.ts";
import type { Origin } from "./petab/source.ts";
import { writePython } from "./python.ts";
import { writeSbml } from "./sbml.ts";

type SingleFile = Exclude<Format, "petab">;

const WRITERS: Record<SingleFile, (model: Model, notes: readonly string[]) => string[]> = {
  ode: writeOde,
  json: (model) => [JSON.stringify(modelToJson(model), null, 2)],
  sbml: writeSbml,
  julia: writeJulia,
  python: writePython,
  latex: writeLatex,
};

/** A whole file. The notes become comments at its head, where the format has comments. */
export function writeModel(model: Model, format: SingleFile, notes: readonly string[] = []): string {
  return `${WRITERS[format](withTidyNominal(model), notes).join("\n")}\n`;
}

export interface ExportedFile {
  readonly name: string;
  readonly text: string;
}

export interface Exported {
  readonly files: readonly ExportedFile[];
  readonly warnings: readonly string[];
}

/** The files of a model in any format, the one called `name` first. The others belong beside it. Throws InputError. */
export async function exportModel(
  { model, notes, warnings }: NewModel,
  format: Format,
  name: string,
  origin?: Origin,
): Promise<Exported> {
  if (format !== "petab") return { files: [{ name, text: writeModel(model, format, notes) }], warnings };
  const problem = await (await import("./petab/write-petab.ts")).writePetab(model, notes, name, origin);
  return { files: problem.files, warnings: [...warnings, ...problem.warnings] };
}
