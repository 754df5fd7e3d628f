import type { Command } from "commander";
import type { ReadOptions } from "../../engine/formats/read-options.ts";
import { addJobOptions, addModelOptions, type JobOptions } from "../options.ts";
import { analyseFile, printResult } from "../run.ts";
import { describeWitness } from "../witness-text.ts";

export function define(command: Command): void {
  command
    .description("show the steps of the witness variety method one by one")
    .argument("<model>", "a model as text or SBML, or a PEtab problem's YAML file");
  addJobOptions(addModelOptions(command));
  command.action(async (path: string, options: ReadOptions & JobOptions) => {
    const result = await analyseFile(path, options, { goal: "witness", method: "witness" });
    printResult(options, result, () => describeWitness(result));
  });
}
