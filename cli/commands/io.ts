import type { Command } from "commander";
import { InputError } from "../../engine/errors.ts";
import type { ReadOptions } from "../../engine/formats/read-options.ts";
import { equations } from "../../engine/model/lines.ts";
import type { IoAnswer, IoRequest } from "../../engine/pipeline/io-job.ts";
import { emptyResult, RESULT_FORMAT } from "../../engine/result.ts";
import { addJobOptions, addModelOptions, type JobOptions } from "../options.ts";
import { describeNotices } from "../result-text.ts";
import { loadModel, printResult, runCommandJob, unfinishedResult } from "../run.ts";
import { bullets, paragraphs, section } from "../text.ts";

export function define(command: Command): void {
  command
    .description("eliminate the states, which leaves differential equations in the inputs and outputs")
    .argument("<model>", "a model as text or SBML, or a PEtab problem's YAML file");
  addJobOptions(addModelOptions(command));
  command.action(async (path: string, options: ReadOptions & JobOptions) => {
    if (options.stated) throw new InputError("invalid", "io takes no --stated: its equations hold for every start");
    const loaded = await loadModel(path, { ...options, generic: true });
    if (loaded.status !== "done") return printResult(options, unfinishedResult(loaded));
    const { model, assumptions, notices = [] } = loaded.output;
    const obstacle = model.unknownInputs ? "unknown inputs" : model.regimes && "events or switches on a state";
    if (obstacle) throw new InputError("unsupported", `io does not handle a model with ${obstacle}; identify does`);
    const outcome = await runCommandJob<IoRequest, IoAnswer>("io", { model, seed: options.seed }, options);
    if (outcome.status !== "done") return printResult(options, unfinishedResult(outcome, loaded.output));
    const result = {
      format: RESULT_FORMAT,
      status: "done" as const,
      reason: null,
      assumptions,
      notices,
      model,
      ...outcome.output,
    };
    printResult(options, result, () => describe(outcome.output, assumptions, notices));
  });
}

function describe(answer: IoAnswer, assumptions: readonly string[], notices: readonly string[]): string {
  return paragraphs([
    describeNotices({ ...emptyResult("done", null), notices }),
    ...answer.equations.map(({ output, order, equation }) =>
      section(`Output ${output}, order ${order}`, [`${equation} = 0`]),
    ),
    section(
      "The outputs together also obey",
      answer.joint.map((equation) => `${equation} = 0`),
    ),
    section("Added names", equations(answer.lifted ?? {})),
    section("Assumptions", bullets(assumptions)),
  ]);
}
