import { InputError } from "../errors.ts";
import type { ReadModel } from "../model/types.ts";
import { type DecodedText, decode } from "./decode.ts";
import { withNominalExponents } from "./nominal-exponents.ts";
import { readText } from "./text/read-text.ts";

export interface ReadOptions {
  /** The file's name. The content decides the format; the name only sharpens a message. */
  readonly name?: string;
  /** `all`, or expressions with commas between them, to observe instead of the model's outputs. */
  readonly outputs?: string;
  /** More parameters to take as known. */
  readonly known?: readonly string[];
  /** Put in the nominal values of the parameters that stand in exponents. */
  readonly nominalExponents?: boolean;
}

/** Reads a model in any format but PEtab, which is several files. Throws InputError. */
export async function readModel(input: Uint8Array | string, options: ReadOptions = {}): Promise<ReadModel> {
  if (options.outputs?.trim() === "each") {
    throw new InputError("invalid", '"--outputs each" makes several jobs, so it needs a sweep; or name the outputs');
  }
  const read = await readByFormat(input, options);
  return options.nominalExponents ? withNominalExponents(read) : read;
}

async function readByFormat(input: Uint8Array | string, options: ReadOptions): Promise<ReadModel> {
  if (typeof input !== "string" && input[0] === 0x50 && input[1] === 0x4b && input[2] <= 7) {
    return (await import("./sbml/read-combine.ts")).readCombine(input, options);
  }
  const decoded: DecodedText = decode(input);
  if (/^\s*</.test(decoded.text)) return (await import("./sbml/read-sbml.ts")).readSbml(decoded.text, options);
  return readText(decoded, options);
}
