import { InputError } from "../errors.ts";
import type { ReadModel } from "../model/types.ts";
import { decode } from "./decode.ts";
import { withNominalExponents } from "./nominal-exponents.ts";
import type { ReadOptions } from "./read-options.ts";
import { readText } from "./text/read-text.ts";

/** The content decides the format. The file's name only sharpens a message. */
type FileOptions = ReadOptions & { readonly name?: string };

/** Reads a model in any format but PEtab, which is several files. Throws InputError. */
export async function readModel(input: Uint8Array | string, options: FileOptions = {}): Promise<ReadModel> {
  if (options.outputs?.trim() === "each") {
    throw new InputError("invalid", '"--outputs each" makes several jobs, so it needs a sweep; or name the outputs');
  }
  const read = await readByFormat(input, options);
  return options.nominalExponents ? withNominalExponents(read) : read;
}

async function readByFormat(input: Uint8Array | string, options: FileOptions): Promise<ReadModel> {
  if (typeof input !== "string" && input[0] === 0x50 && input[1] === 0x4b && input[2] <= 7) {
    return (await import("./sbml/read-combine.ts")).readCombine(input, options);
  }
  const decoded = decode(input);
  if (/^\s*</.test(decoded.text)) return (await import("./sbml/read-sbml.ts")).readSbml(decoded.text, options);
  return readText(decoded, options, options.name);
}
