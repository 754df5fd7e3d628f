import { InputError } from "../../errors.ts";
import type { ReadModel } from "../../model/types.ts";
import type { ReadOptions } from "../read-options.ts";
import { asGeneric } from "./generic.ts";
import { openProblem } from "./problem.ts";
import { asStated } from "./stated.ts";
import type { ReadFile } from "./tables.ts";

/** Reads a PEtab problem of version 1 or 2 from its YAML file. `read` gives the files that this names. */
export async function readPetab(yaml: Uint8Array, read: ReadFile, options: ReadOptions = {}): Promise<ReadModel> {
  const problem = await openProblem(yaml, read);
  if (problem.observables.length === 0 && options.outputs === undefined) {
    throw new InputError("invalid", `${problem.files.observables[0]} has no observable; add one, or pass --outputs`);
  }
  return options.stated ? asStated(problem, options).read : asGeneric(problem, options);
}
