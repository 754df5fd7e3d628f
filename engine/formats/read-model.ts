import { InputError } from "../errors.ts";
import type { ReadModel } from "../model/types.ts";
import { decode } from "./decode.ts";
import { withNominalExponents } from "./nominal-exponents.ts";
import { statedNotices } from "./notices.ts";
import type { ReadOptions } from "./read-options.ts";
import { refuseChoice } from "./text/dialects.ts";
import { readText } from "./text/read-text.ts";

/** The content decides the format. The file's name settles only what the content leaves open. */
type FileOptions = ReadOptions & { readonly name?: string };

/** Reads a model in any format but PEtab, which is several files. Throws InputError. */
export async function readModel(input: Uint8Array | string, options: FileOptions = {}): Promise<ReadModel> {
  if (options.outputs?.trim() === "each") {
    throw new InputError("invalid", '"--outputs each" makes several jobs, so it needs a sweep; or name the outputs');
  }
  return withOptions(await readByFormat(input, options), options);
}

export const isYaml = (path: string) => /\.ya?ml$/i.test(path);

/** Reads a PEtab problem, given its YAML file and a way to the files that this names. Throws InputError. */
export async function readProblem(
  yaml: Uint8Array,
  read: (name: string) => Promise<Uint8Array>,
  options: ReadOptions = {},
): Promise<ReadModel> {
  refuseChoice(options.model);
  const { readPetab } = await import("./petab/read-petab.ts");
  return withOptions(await readPetab(yaml, read, options), options);
}

/** Applies the options that mean the same in every format to what a reader returned. */
function withOptions(read: ReadModel, options: ReadOptions): ReadModel {
  if (options.stated && options.generic) {
    throw new InputError("invalid", "--stated and --generic ask different questions; pass one of them");
  }
  const notices = [...(read.notices ?? []), ...statedNotices(read, options)];
  return { ...read, ...(options.nominalExponents && withNominalExponents(read)), notices };
}

async function readByFormat(input: Uint8Array | string, options: FileOptions): Promise<ReadModel> {
  if (typeof input !== "string" && input[0] === 0x50 && input[1] === 0x4b && input[2] <= 7) {
    refuseChoice(options.model);
    return (await import("./sbml/read-combine.ts")).readCombine(input, options);
  }
  const decoded = decode(input);
  if (!/^\s*</.test(decoded.text)) return readText(decoded, options, options.name);
  refuseChoice(options.model);
  return (await import("./sbml/read-sbml.ts")).readSbml(decoded.text, options);
}
