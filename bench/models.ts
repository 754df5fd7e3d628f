import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { symbol } from "../engine/model/expression.ts";
import { modelFromJson } from "../engine/model/json.ts";
import { namesOf, substituteInModel } from "../engine/model/model.ts";
import { formatExpression } from "../engine/model/print.ts";
import type { Expression, ModelJson } from "../engine/model/types.ts";
import { besideBench, COST_HEADINGS, costCells, type Goal, measure, measureCommand, startTable } from "./measure.ts";

/** Whole processes on one thread. symident's "reparam" stops at a locally identifiable model. */
export function modelsTable(folder: string, goal: Goal, limitSeconds: number): void {
  const files = readdirSync(folder).filter((name) => name.endsWith(".ode"));
  if (files.length === 0) throw new Error(`${folder} holds no .ode file`);
  const hasPeer = spawnSync("python3", ["-c", "import symident"]).status === 0;
  const peerHeadings = hasPeer ? ["symident s", "symident MB", "ratio"] : [];
  const printRow = startTable(["model", "status", ...COST_HEADINGS, ...peerHeadings]);
  const times: number[] = [];
  const ratios: number[] = [];
  for (const file of files.sort()) {
    const { succeeded, cost, result } = measureCommand(goal, join(folder, file), limitSeconds);
    if (succeeded) times.push(cost.seconds);
    const cells = [basename(file, ".ode"), result?.status ?? "crashed", ...costCells(cost)];
    if (hasPeer && result?.model) {
      const peer = measure(["python3", besideBench("symident-peer.py"), goal], limitSeconds, forPeer(result.model));
      if (peer.succeeded) {
        const ratio = succeeded ? cost.seconds / peer.cost.seconds : Number.POSITIVE_INFINITY;
        ratios.push(ratio);
        cells.push(peer.cost.seconds.toFixed(2), peer.cost.megabytes.toFixed(0), ratio.toFixed(2));
      } else cells.push("unfinished");
    }
    printRow(cells);
  }
  const quick = times.filter((seconds) => seconds < 1).length;
  console.log(`\nFinished ${times.length} of ${files.length}, ${quick} in under a second.`);
  if (hasPeer)
    console.log(`symident finished ${ratios.length}; on those the median ratio is ${median(ratios).toFixed(2)}.`);
  else console.log("symident is not installed (pip install symident).");
}

/** Names such as `I` and `lambda` mean something else in Python, so all are replaced. */
function forPeer(json: ModelJson): string {
  const original = modelFromJson(json);
  const names = new Map([...namesOf(original)].map((name, index) => [name, `v${index}`]));
  const rename = (name: string) => names.get(name) as string;
  const model = substituteInModel(original, new Map([...names].map(([name, safe]) => [name, symbol(safe)])));
  const table = (entries: ReadonlyMap<string, Expression>, prefix: string) =>
    Object.fromEntries([...entries].map(([name, side]) => [prefix + rename(name), formatExpression(side)]));
  return JSON.stringify({
    states: table(model.states, ""),
    outputs: table(model.outputs, "y"),
    inputs: model.inputs.map(rename),
    known: model.known.map(rename),
  });
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
