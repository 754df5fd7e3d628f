import { CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import { InputError } from "../../engine/errors.ts";
import { awsServices, type ClientSettings, PATIENCE, regionOf } from "./aws-services.ts";
import { Cloud } from "./cloud.ts";
import { localstackSettings, stackName } from "./stack-name.ts";

export type CloudBackend = "localstack" | "aws";

export function clientSettings(backend: CloudBackend | "local"): ClientSettings {
  return backend === "localstack" ? localstackSettings() : {};
}

async function stackOutputs(backend: CloudBackend): Promise<Map<string | undefined, string | undefined>> {
  const settings = clientSettings(backend);
  const client = new CloudFormationClient({ ...settings, ...PATIENCE });
  try {
    const { Stacks = [] } = await client.send(new DescribeStacksCommand({ StackName: stackName() }));
    return new Map(Stacks[0]?.Outputs?.map(({ OutputKey, OutputValue }) => [OutputKey, OutputValue]));
  } catch (error) {
    const mend =
      backend === "localstack"
        ? "start it with npm run localstack:up"
        : "set AWS_PROFILE and AWS_REGION, and deploy it with npm run deploy";
    const where = settings.endpoint ?? `AWS in the region ${(await regionOf(client)) ?? "(none is set)"}`;
    throw new InputError(
      "invalid",
      `cannot find the stack ${stackName()} on ${where} (${(error as Error).message}); ${mend}`,
    );
  }
}

/** Finds the deployed stack by its name. */
export async function connect(backend: CloudBackend) {
  const outputs = await stackOutputs(backend);
  const output = (name: string) => {
    const value = outputs.get(name);
    if (value === undefined)
      throw new InputError("invalid", `the stack ${stackName()} has no output ${name}; deploy it again`);
    return value;
  };
  const queueUrls = {
    coordinator: output("CoordinatorQueueUrl"),
    tasks: output("TaskQueueUrl"),
    largeTasks: output("LargeTaskQueueUrl"),
  };
  const services = awsServices(clientSettings(backend), { bucket: output("BucketName"), queueUrls });
  return { cloud: new Cloud(services), services, output };
}
