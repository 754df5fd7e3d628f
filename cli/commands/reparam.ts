import { type Command, Option } from "commander";
import type { ReadOptions } from "../../engine/formats/read-options.ts";
import type { AnalysisRequest } from "../../engine/pipeline/request.ts";
import { FirstAnswer } from "../first-answer.ts";
import { addJobOptions, addModelOptions, type JobOptions } from "../options.ts";
import { standardOutput } from "../output.ts";
import { checkTargets, type FileOptions, writeFiles } from "../result-files.ts";
import { analyseFile, printResult } from "../run.ts";

interface ReparamOptions extends ReadOptions, JobOptions, FileOptions {
  readonly method: AnalysisRequest["method"];
  readonly polynomial?: boolean;
  readonly local?: boolean;
}

const collect = (path: string, earlier: readonly string[] = []) => [...earlier, path];

export function define(command: Command): void {
  command
    .description("rewrite a model so that all its parameters are globally identifiable")
    .argument("<model>", "a model as text or SBML, or a PEtab problem's YAML file")
    .addOption(new Option("--method <name>", "how to find the new states").choices(["auto", "witness"]).default("auto"))
    .option("--polynomial", "look for a model with polynomial right sides")
    .addOption(
      new Option("--local", "stop at a model whose parameters are locally identifiable").conflicts([
        "method",
        "polynomial",
      ]),
    )
    .option(
      "--export <file>",
      "write the new model as .ode, .json, .xml (SBML), .yaml (PEtab), .jl, .py or .tex",
      collect,
    )
    .option("--report <file>", "write a report as one HTML file");
  addJobOptions(addModelOptions(command));
  command.action(async (path: string, options: ReparamOptions) => {
    const { method, polynomial } = options;
    checkTargets(path, options);
    const firstAnswer = new FirstAnswer();
    const isWatched = standardOutput.terminal && !options.json;
    const wishes = { goal: options.local ? "local-model" : "reparam", method, polynomial } as const;
    const result = await analyseFile(path, options, wishes, isWatched ? firstAnswer : undefined);
    printResult(options, result, () => firstAnswer.finalText(result));
    await writeFiles(result, path, options);
  });
}
