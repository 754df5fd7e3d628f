import { measureText, upTo } from "./growth.ts";
import { COST_HEADINGS, costCells, startTable } from "./measure.ts";

/** A drug that binds its target. Each experiment has a scale of its own, and one scaling is hidden in them all. */
const MODEL = [
  "inputs: u",
  "L' = u - kel*L - kon*L*R + koff*P",
  "R' = ksyn - kdeg*R - kon*L*R + koff*P",
  "P' = kon*L*R - (koff + kint)*P",
  "y = s*(L + P)",
];

const START = ["L(0) = 0", "R(0) = ksyn/kdeg", "P(0) = 0"];

const KINDS: Record<string, (index: number) => string[]> = {
  doses: (i) => [...START, `u = ${i}*F`, `s = s${i}`],
  "rest, then a dose": (i) => [...START, "rest: u = F", `u = ${i + 1}*F`, `s = s${i}`],
  "a second dose of unknown size": (i) => [...START, `u = ${i}*F`, `s = s${i}`, `at 2: L = L + D${i}`],
};

export function experimentsTable(): void {
  const printRow = startTable(["kind", "experiments", "parameters", "status", "identifiable", ...COST_HEADINGS]);
  for (const [kind, linesOf] of Object.entries(KINDS)) {
    for (const count of [1, 10, 100]) {
      const blocks = upTo(count).flatMap((i) => [`experiment e${i}:`, ...linesOf(i)]);
      const { result, cost } = measureText("local", [...MODEL, ...blocks]);
      const { parameters = {}, transcendenceDegree = "" } = result?.identifiability ?? {};
      printRow([
        kind,
        count,
        Object.keys(parameters).length,
        result?.status ?? "crashed",
        transcendenceDegree,
        ...costCells(cost),
      ]);
    }
  }
}
