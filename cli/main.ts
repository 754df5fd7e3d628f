import type { Command, CommanderError } from "commander";
import { warmUp } from "../batch/run-job.ts";
import { hasEarlyThread } from "../batch/threads/boot.ts";
import { allowQuickCompiler } from "../batch/threads/compiler.ts";
import { InputError } from "../engine/errors.ts";
import manifest from "../package.json" with { type: "json" };
import { endProcess, reportError, standardError, standardOutput } from "./output.ts";

/** Each module gives its command a description, arguments, options and an action. Only the one in use is loaded. */
const COMMANDS = new Map<string, () => Promise<{ define(command: Command): void }>>([
  ["reparam", () => import("./commands/reparam.ts")],
  ["realize", () => import("./commands/realize.ts")],
  ["identify", () => import("./commands/identify.ts")],
  ["witness", () => import("./commands/witness.ts")],
  ["suggest", () => import("./commands/suggest.ts")],
  ["verify", () => import("./commands/verify.ts")],
  ["io", () => import("./commands/io.ts")],
  ["sweep", () => import("./commands/sweep.ts")],
  ["diff", () => import("./commands/diff.ts")],
  ["baseline", () => import("./commands/baseline.ts")],
  ["convert", () => import("./commands/convert.ts")],
  ["preimage", () => import("./commands/preimage.ts")],
  ["groebner", () => import("./commands/groebner.ts")],
]);

function usageMistake({ code, message }: CommanderError): string {
  if (code === "commander.help") return "no command was given";
  const cause = message.replace(/^error: |\.$/g, "").replaceAll("\n", " ");
  return code === "commander.excessArguments" ? `${cause}; put quotes around anything with a space in it` : cause;
}

async function run(words: readonly string[]): Promise<void> {
  if (hasEarlyThread()) warmUp();
  const { Command, CommanderError } = await import("commander");
  const program = new Command("hypercircle")
    .description("Rewrites ODE models so that all their parameters are globally identifiable.")
    .version(manifest.version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => standardOutput.write(text),
      writeErr: (text) => standardError.write(text),
      outputError: () => {},
    });
  for (const [name, load] of COMMANDS) {
    if (name === words[0] || !COMMANDS.has(words[0])) (await load()).define(program.command(name));
  }
  try {
    await program.parseAsync(words, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return;
    const topic = COMMANDS.has(words[0]) ? `${words[0]} ` : "";
    throw new InputError("invalid", `${usageMistake(error)}; see hypercircle ${topic}--help`);
  }
}

const words = process.argv.slice(2);
const fail = (error: unknown) => {
  reportError(error, { json: words.includes("--json") });
  void endProcess();
};
allowQuickCompiler();
process.on("uncaughtException", fail);
run(words).then(endProcess, fail);
