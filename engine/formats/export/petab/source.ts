// Where an exported problem comes from: the map from the old parameters, and the PEtab problem that they were in.
import { InputError } from "../../../errors.ts";
import { symbol } from "../../../model/expression.ts";
import { modelFromJson } from "../../../model/json.ts";
import { nominalValues } from "../../../model/simulation/simulate.ts";
import type { Expression, Model } from "../../../model/types.ts";
import type { Result } from "../../../result.ts";
import { openProblem, type Problem } from "../../petab/problem.ts";
import { asStated, type StatedProblem } from "../../petab/stated.ts";
import type { ReadFile } from "../../petab/tables.ts";
import type { ReadOptions } from "../../read-options.ts";
import { inOriginalNames } from "../nominal.ts";

export interface Origin {
  /** The result whose new model is written. Without it, the model is written as it was read. */
  readonly result?: Result;
  /** The problem that the model was read from. */
  readonly problem?: { readonly yaml: Uint8Array; readonly read: ReadFile; readonly options: ReadOptions };
}

export interface Source {
  /** A name of the new model in the names of the old one, if it means the same in every experiment. */
  meaningOf(name: string): Expression | undefined;
  readonly oldValues: ReadonlyMap<string, number>;
  readonly original: (StatedProblem & { readonly problem: Problem }) | null;
}

export async function sourceOf(model: Model, { result, problem }: Origin): Promise<Source> {
  const found = result?.reparametrization ?? result?.localReparametrization;
  const isUnchanged = !result || (result.specialization && Object.keys(result.specialization.fixed).length === 0);
  if (!found && !isUnchanged) {
    throw new InputError(
      "unsupported",
      "PEtab needs the map to the new parameters for their bounds, and none was found",
    );
  }
  const map = found && inOriginalNames({ ...found.parameters, ...found.states }, result?.lifted ?? null);
  for (const states of Object.values(found?.experimentStates ?? {}))
    for (const name of Object.keys(states)) map?.delete(name);
  return {
    meaningOf: (name) => (map ? map.get(name) : symbol(name)),
    oldValues: nominalValues(result?.model ? modelFromJson(result.model) : model),
    original: problem ? await originalOf(problem) : null,
  };
}

async function originalOf({ yaml, read, options }: NonNullable<Origin["problem"]>): Promise<Source["original"]> {
  if (options.outputs !== undefined) {
    throw new InputError(
      "invalid",
      "the problem's measurements are not of these outputs, so it cannot be exported",
    ).from("--outputs");
  }
  const problem = await openProblem(yaml, read);
  return { ...asStated(problem, options), problem };
}
