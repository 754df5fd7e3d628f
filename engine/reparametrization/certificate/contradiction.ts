// The stages find their parts of a result at different random points. This tests that the parts fit together.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { spanOf } from "../../identifiability/non-rational/span.ts";
import { parseExpression } from "../../model/parse.ts";
import {
  formatOf,
  type Identifiability,
  missingOutput,
  type Reparametrization,
  type Result,
  type Verdict,
} from "../../result.ts";
import { naming } from "./check.ts";

/**
 * Two parts of the result that cannot both be true, or null. It reads the result alone, and takes a few ranks of
 * functions of the parameters.
 */
export function contradictionIn(result: Result, random: Random): string | null {
  return misplacedPart(result) ?? verdictsContradiction(result, random);
}

/** A part that the status or the format requires and is missing, or that they rule out. */
export function misplacedPart(result: Result): string | null {
  const { status, format, model, identifiability, reparametrization, obstruction } = result;
  const isObstructed = status === "impossible" || status === "needs-constant";
  const isFinal = isObstructed || status === "global";
  const verdicts = Object.values({ ...identifiability?.parameters, ...identifiability?.states });
  const { specialization, localModel, localReparametrization } = result;
  const later = [specialization, reparametrization, obstruction, localModel, localReparametrization];
  const rules: [isBroken: unknown, cause: string][] = [
    [model && format !== formatOf(model), `such a model does not have the format ${format}`],
    [missingOutput(result) !== undefined, "an experiment measures an output that its model lacks"],
    [identifiability && !model, "there are verdicts but no model"],
    [!identifiability && (isFinal || later.some(Boolean)), "the verdicts are missing"],
    [verdicts.includes("open") && format === 1, "the verdict open does not occur in format 1"],
    [isFinal && !identifiability?.functions, "the identifiable functions are missing"],
    [isFinal && status !== "impossible" && !reparametrization, "the reparametrization is missing"],
    [status === "impossible" && reparametrization, "there is a reparametrization, though none is said to exist"],
    [Boolean(reparametrization?.constant) !== (status === "needs-constant"), "the status and the constant disagree"],
    [Boolean(obstruction) !== isObstructed, "the status and the obstruction disagree"],
    [localModel && status !== "impossible", "localModel goes with the status impossible"],
    [localReparametrization?.constant, "a locally identifiable model needs no constant"],
  ];
  return rules.find(([isBroken]) => isBroken)?.[1] ?? null;
}

function verdictsContradiction(result: Result, random: Random): string | null {
  const { identifiability, specialization, reparametrization, localReparametrization } = result;
  if (!identifiability) return null;
  const { functions, parameters } = identifiability;
  const known = result.model?.known ?? [];
  const meanings = (found?: Reparametrization | null) => found && Object.values(found.parameters);
  const lists = [
    ["listed functions", functions],
    ["new parameters", meanings(reparametrization)],
    ["parameters of the locally identifiable model", meanings(localReparametrization)],
  ] as const;
  const ranks = new Set<number>();
  for (const [what, formulas] of lists) {
    if (!formulas) continue;
    const { rank, pins } = spanOf(
      formulas.map((formula) => parseExpression(formula)),
      known,
      random,
    );
    const wrong = namesWith(identifiability, "global", "local", "at-least-local", "non").filter(
      (name) => pins(name) === (parameters[name] === "non"),
    );
    if (wrong.length > 0) return naming(`the ${what} and the verdicts disagree on`, wrong);
    ranks.add(rank);
  }
  const unknowns = Object.keys(parameters).length;
  const fixed = Object.keys(specialization?.fixed ?? {});
  if (specialization) ranks.add(unknowns - fixed.length);
  if (namesWith(identifiability, "open").length > 0) return null;
  if (ranks.size > 1) return "the functions, new parameters and fixed values count the identifiable ones differently";

  const free = new Set(namesWith(identifiability, "non"));
  const listed = new Set(functions);
  const isExchanged = (name: string) => specialization?.degree === 1 || listed.has(name);
  return (
    naming(
      "fixed, though not said to be free",
      fixed.filter((name) => !free.has(name)),
    ) ?? naming("said to have several values, and also one", namesWith(identifiability, "local").filter(isExchanged))
  );
}

/** The parameters that have one of these verdicts. */
export function namesWith({ parameters }: Identifiability, ...verdicts: Verdict[]): string[] {
  return Object.keys(parameters).filter((name) => verdicts.includes(parameters[name]));
}
