import { QQ } from "../../algebra/arithmetic/rational.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { modelToJson } from "../../model/json.ts";
import { claimName } from "../../model/model.ts";
import { formatRationalFunction } from "../../model/rational.ts";
import { type Functions, mapValues, renameModel, toModel, variable } from "../../model/rational-model.ts";
import type { Formulas, Obstruction } from "../../result.ts";
import type { ConicVerdict } from "./conic/decide.ts";
import { CONIC_COORDINATES, conicEquation } from "./conic/parametrize.ts";
import type { ConicModel } from "./conic-model.ts";

export function formulasOf(functions: Functions, order: readonly string[] = []): Formulas {
  return Object.fromEntries(mapValues(functions, (f) => formatRationalFunction(f, order)));
}

/** The certificate and the same in words. The conic's coordinates must be given in the model's own names. */
export function describeObstruction(
  { conic, model, coordinates }: ConicModel,
  { status, evidence }: Exclude<ConicVerdict, { status: "point" }>,
  parameters: Formulas,
  taken: Set<string>,
): { reason: string; obstruction: Obstruction } {
  const names = ["X", "Y"].map((stem) => claimName(stem, taken));
  const renaming = new Map(CONIC_COORDINATES.map((name, index) => [name, names[index]]));
  const format = (polynomial: Polynomial) => formatRationalFunction(RationalFunction.of(polynomial));
  const place: Obstruction["place"] =
    "prime" in evidence
      ? { kind: "residue", polynomial: format(evidence.prime), residue: format(evidence.value) }
      : {
          kind: "fibre",
          values: Object.fromEntries(mapValues(evidence.values, QQ.format)),
          completion: `${evidence.completion}`,
        };
  const obstruction: Obstruction = {
    kind: "conic",
    parameters,
    coefficients: conic.map((coefficient) => formatRationalFunction(coefficient)),
    coordinates: formulasOf(new Map([...coordinates.values()].map((f, index) => [names[index], f]))),
    model: modelToJson(toModel(renameModel(model, renaming), [])),
    place,
  };

  const equation = formatRationalFunction(conicEquation(conic, names.map(variable)), names);
  const meanings = Object.entries(parameters)
    .filter(([name, formula]) => name !== formula && conic.some(({ variables }) => variables.includes(name)))
    .map(([name, formula]) => `${name} = ${formula}`);
  const curve = `the conic ${equation} = 0${meanings.length > 0 ? ` (${meanings.join(", ")})` : ""}`;
  const even = status === "impossible" ? "even with complex constants" : "without an algebraic constant";
  const reason =
    `the outputs move on ${curve}; a globally identifiable model would give it a point with identifiable ` +
    `coordinates, and it has none ${even}: ${explain(place)}`;
  return { reason, obstruction };
}

function explain(place: Obstruction["place"]): string {
  if (place.kind === "residue") return `where ${place.polynomial} = 0, the residue ${place.residue} is not a square`;
  const values = Object.entries(place.values).map(([name, value]) => `${name} = ${value}`);
  const kind = place.completion === "real" ? "real" : `${place.completion}-adic`;
  return `${values.length > 0 ? `at ${values.join(", ")} ` : ""}it has no ${kind} point`;
}
