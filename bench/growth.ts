import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { COST_HEADINGS, costCells, type Goal, measureCommand, startTable } from "./measure.ts";

const LIMIT_SECONDS = 120;

export const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

/** Reversible reactions x(i) + x(i+1) <-> x(i+2), with every state observed. */
function chain(size: number): string[] {
  const flux = (i: number) => (i >= 1 && i <= size - 2 ? `v${i}` : "0");
  return [
    ...upTo(size - 2).map((i) => `let v${i} = f${i}*x${i}*x${i + 1} - r${i}*x${i + 2}`),
    ...upTo(size).map((i) => `x${i}' = ${flux(i - 2)} - ${flux(i - 1)} - ${flux(i)}`),
    ...upTo(size).map((i) => `y${i} = x${i}`),
  ];
}

function decays(count: number): string[] {
  const terms = upTo(count).map((i) => `x${i}`);
  return [...upTo(count).map((i) => `x${i}' = -k${i}*x${i}`), `y = ${terms.join(" + ")}`];
}

export function measureText(goal: Goal, lines: readonly string[]) {
  const folder = mkdtempSync(join(tmpdir(), "hypercircle-bench-"));
  try {
    writeFileSync(join(folder, "model.ode"), lines.join("\n"));
    return measureCommand(goal, join(folder, "model.ode"), LIMIT_SECONDS);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function chainTable(): void {
  const printRow = startTable(["states", "status", "identifiable", ...COST_HEADINGS]);
  for (const size of [30, 100, 300, 1000]) {
    const { result, cost } = measureText("local", chain(size));
    printRow([
      size,
      result?.status ?? "crashed",
      result?.identifiability?.transcendenceDegree ?? "",
      ...costCells(cost),
    ]);
  }
}

export function decaysTable(): void {
  const printRow = startTable(["decays", "status", "conjugates", ...COST_HEADINGS]);
  for (const count of [2, 3, 4, 5, 6]) {
    const { result, cost } = measureText("reparam", decays(count));
    printRow([count, result?.status ?? "crashed", result?.specialization?.degree ?? "", ...costCells(cost)]);
  }
}
