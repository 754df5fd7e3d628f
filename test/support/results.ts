import { readModel } from "../../engine/formats/read-model.ts";
import { analyseModel } from "./analysis.ts";

export const SEIR = "S' = -b*S*I/N\nE' = b*S*I/N - nu*E\nI' = nu*E - a*I\ny1 = I\ny2 = N\n";
export const SEIR_VALUES = "b = 1.5\nN = 1000\nnu = 0.5\na = 0.2\nS(0) = N - 15\nE(0) = 10\nI(0) = 5\n";

/** The result of the analysis of a typed model, computed in this thread. */
export async function resultOf(text, request = {}) {
  const { model, assumptions } = await readModel(text);
  return analyseModel(model, { assumptions, ...request });
}
