import type { Command } from "commander";
import { modelLines } from "../../engine/model/lines.ts";
import type { Realization, RealizationRequest } from "../../engine/reparametrization/realization/realize.ts";
import { addLimitOptions, type LimitOptions } from "../options.ts";
import { exitStatusOf, print } from "../output.ts";
import { printResult, runCommandJob, unfinishedResult } from "../run.ts";
import { paragraphs, section, wrap } from "../text.ts";

export function define(command: Command): void {
  command
    .description("find a state-space model for a first-order input-output equation")
    .argument("<equation>", `in y, y', u, u' and parameters, as "y'^2 - 4*y" or "y' = u - a*y"`)
    .option("--polynomial", "ask for a model that is polynomial in its state and input")
    // An equation may start with a minus sign.
    .allowUnknownOption();
  addLimitOptions(command);
  command.action(async (equation: string, options: LimitOptions & { polynomial?: boolean }) => {
    const request: RealizationRequest = { equation, polynomial: options.polynomial ?? false };
    const outcome = await runCommandJob<RealizationRequest, Realization>("realize", request, options);
    if (outcome.status !== "done") return printResult(options, unfinishedResult(outcome));
    const { output } = outcome;
    const exitStatus = exitStatusOf(output.status === "undecided" ? "undecided" : "done");
    print(options, output, () => describe(output), exitStatus);
  });
}

function describe({ status, model, reason, constant, rationalModel }: Realization): string {
  const shown = model ?? rationalModel;
  const opening = {
    realized: "Note",
    none: `There is no ${rationalModel ? "polynomial" : "rational"} realization`,
    undecided: "Undecided",
  }[status];
  return paragraphs([
    reason ? wrap(`${opening}: ${reason}.`).join("\n") : "",
    section(model ? "An observable realization:" : "A rational one is:", shown ? modelLines(shown) : []),
    constant ? `Here ${constant.name} is a root of ${constant.polynomial}.` : "",
  ]);
}
