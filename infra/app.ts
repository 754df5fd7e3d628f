import { execFileSync } from "node:child_process";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { App, Validations } from "aws-cdk-lib";
import { Code } from "aws-cdk-lib/aws-lambda";
import { AwsSolutionsChecks } from "cdk-nag";
import { stackName } from "../batch/cloud/stack-name.ts";
import { HypercircleStack } from "./stack.ts";

const app = new App();
const bundle = resolve(join(app.outdir, "functions"));
const buildScript = fileURLToPath(new URL("../scripts/build.js", import.meta.url));
execFileSync(process.execPath, [buildScript, "--functions", bundle], { stdio: "inherit" });

new HypercircleStack(app, stackName(), Code.fromAsset(bundle));
Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
