import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import type { CloudBackend } from "../../batch/cloud/connect.ts";
import { InputError } from "../../engine/errors.ts";
import { addJsonOption } from "../options.ts";
import { type OutputOptions, print } from "../output.ts";
import { count } from "../text.ts";

async function locate(name: string, backend: CloudBackend): Promise<{ run: string; backend: CloudBackend }> {
  if (!existsSync(name)) return { run: name, backend };
  const { RunFolder } = await import("../../batch/sweep/run-folder.ts");
  const { cloudRun, settings } = new RunFolder(name).readPlan();
  if (cloudRun !== null && settings.backend !== "local") return { run: cloudRun, backend: settings.backend };
  throw new InputError("invalid", `${name} is a local sweep; a baseline is swept with --backend aws or localstack`);
}

export function define(command: Command): void {
  addJsonOption(command)
    .description("promote a sweep in the cloud to the baseline of the scheduled regression run")
    .argument("<run>", "a run folder, or the name of a run in the bucket, such as a regression run's")
    .addOption(
      new Option("--backend <name>", "where a run that is given by name is")
        .choices(["aws", "localstack"])
        .default("aws"),
    )
    .action(async (name: string, options: OutputOptions & { backend: CloudBackend }) => {
      const { run, backend } = await locate(name, options.backend);
      const { connect } = await import("../../batch/cloud/connect.ts");
      const { promote } = await import("../../batch/cloud/regression.ts");
      const { total } = (await promote((await connect(backend)).cloud, run)).settings;
      print(options, { baseline: run, total }, () => `${run} is now the baseline, with ${count(total, "model")}.`);
    });
}
