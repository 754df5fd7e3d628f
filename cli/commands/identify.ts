import type { Command } from "commander";
import type { ReadOptions } from "../../engine/formats/read-options.ts";
import { addJobOptions, addModelOptions, type JobOptions } from "../options.ts";
import { describeResult } from "../result-text.ts";
import { analyseFile, printResult } from "../run.ts";

export function define(command: Command): void {
  command
    .description("say which parameters, and which functions of them, the outputs determine")
    .argument("<model>", "a model as text or SBML, or a PEtab problem's YAML file")
    .option("--local", "stop after the local analysis");
  addJobOptions(addModelOptions(command));
  command.action(async (path: string, options: ReadOptions & JobOptions & { local?: boolean }) => {
    const result = await analyseFile(path, options, { goal: options.local ? "local" : "identify" });
    printResult(options, result, () => describeResult(result));
  });
}
