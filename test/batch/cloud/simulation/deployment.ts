// What the simulation takes from the synthesized template: sizes, caps, timeouts, receive counts, expiry and policies.
import { App } from "aws-cdk-lib";
import { Code } from "aws-cdk-lib/aws-lambda";
import type { Invocation, StackSettings } from "../../../../batch/cloud/invocation.ts";
import type { QueueName } from "../../../../batch/cloud/services.ts";
import { HypercircleStack } from "../../../../infra/stack.ts";

/** Whether an action is allowed on a resource: a logical id, which for an object is followed by "/" and its key. */
export type Policy = (action: string, resource: string) => boolean;

export interface DeployedFunction {
  readonly megabytes: number;
  readonly seconds: number;
  readonly policy: Policy;
}

export interface DeployedQueue {
  readonly role: Invocation["queue"];
  readonly consumer: DeployedFunction;
  readonly concurrency: number;
  readonly visibilitySeconds: number;
  readonly retentionSeconds: number;
  readonly redrive?: { readonly deliveries: number; readonly to: string };
}

export interface Deployment {
  readonly settings: Omit<StackSettings, "engine">;
  readonly bucket: string;
  readonly topic: string;
  readonly queueIds: Readonly<Record<QueueName, string>>;
  readonly queues: ReadonlyMap<string, DeployedQueue>;
  readonly regression: DeployedFunction;
  /** What docs/aws.md says that a user needs. */
  readonly clientPolicy: Policy;
  readonly expiry: readonly { readonly prefix: string; readonly days: number }[];
}

// biome-ignore lint/suspicious/noExplicitAny: CloudFormation's JSON has no types.
type Json = any;

const ROLES: Record<string, Invocation["queue"]> = {
  "handlers.coordinator": "coordinator",
  "handlers.worker": "tasks",
  "handlers.largeWorker": "largeTasks",
  "handlers.deadLetters": "deadLetters",
};

const nameOf = (value: Json): string =>
  typeof value === "string"
    ? value
    : (value.Ref ?? value["Fn::GetAtt"]?.[0] ?? value["Fn::Join"][1].map(nameOf).join(""));

function policyOf(statements: readonly Json[]): Policy {
  const patterns = new Map<string, RegExp[]>();
  for (const { Effect, Action, Resource, Condition } of statements) {
    if (Effect !== "Allow" || Condition) throw new Error("the simulation knows only plain grants");
    const own = [Resource]
      .flat()
      .map((arn) => new RegExp(`^${nameOf(arn).replaceAll(".", "\\.").replaceAll("*", ".*")}$`));
    for (const action of [Action].flat()) patterns.set(action, [...(patterns.get(action) ?? []), ...own]);
  }
  return (action, resource) => patterns.get(action)?.some((pattern) => pattern.test(resource)) ?? false;
}

export function synthesize(context: Readonly<Record<string, unknown>> = {}): Record<string, Json> {
  // CDK's own checks of a template take seconds, and every deployment runs them.
  process.env.CDK_VALIDATION = "false";
  const app = new App({ context, stackTraces: false, treeMetadata: false });
  const { artifactId } = new HypercircleStack(app, "Hypercircle", Code.fromInline("//"));
  return app.synth().getStackArtifact(artifactId).template.Resources;
}

export function deploymentOf(resources: Record<string, Json>): Deployment {
  const all = (type: string) =>
    Object.values(resources).flatMap(({ Type, Properties }) => (Type === `AWS::${type}` ? [Properties] : []));
  const functionOf = ({ MemorySize, Timeout, Role }: Json): DeployedFunction => {
    const own = all("IAM::Policy").filter(({ Roles }) => Roles.map(nameOf).includes(nameOf(Role)));
    return {
      megabytes: MemorySize,
      seconds: Timeout,
      policy: policyOf(own.flatMap(({ PolicyDocument }) => PolicyDocument.Statement)),
    };
  };
  const queues = all("Lambda::EventSourceMapping").map(
    ({ EventSourceArn, FunctionName, ScalingConfig }): [string, DeployedQueue] => {
      const lambda = resources[nameOf(FunctionName)].Properties;
      const { VisibilityTimeout, MessageRetentionPeriod, RedrivePolicy } = resources[nameOf(EventSourceArn)].Properties;
      const queue = {
        role: ROLES[lambda.Handler],
        consumer: functionOf(lambda),
        concurrency: ScalingConfig.MaximumConcurrency,
        visibilitySeconds: VisibilityTimeout,
        retentionSeconds: MessageRetentionPeriod,
        redrive: RedrivePolicy && {
          deliveries: RedrivePolicy.maxReceiveCount,
          to: nameOf(RedrivePolicy.deadLetterTargetArn),
        },
      };
      return [nameOf(EventSourceArn), queue];
    },
  );
  const regression = all("Lambda::Function").find(({ Handler }) => Handler === "handlers.regression");
  const variable = (name: string) => nameOf(regression.Environment.Variables[name]);
  const [bucket, coordinator] = [variable("BUCKET"), variable("COORDINATOR_QUEUE_URL")];
  return {
    settings: {
      window: Number(variable("WINDOW")),
      watchdogSeconds: Number(variable("WATCHDOG_SECONDS")),
      largeMegabytes: Number(variable("LARGE_MEGABYTES")),
    },
    bucket,
    topic: variable("TOPIC_ARN"),
    queueIds: { coordinator, tasks: variable("TASK_QUEUE_URL"), largeTasks: variable("LARGE_TASK_QUEUE_URL") },
    queues: new Map(queues),
    regression: functionOf(regression),
    clientPolicy: policyOf([
      { Effect: "Allow", Action: ["s3:GetObject", "s3:PutObject"], Resource: `${bucket}/*` },
      { Effect: "Allow", Action: "s3:ListBucket", Resource: bucket },
      { Effect: "Allow", Action: "sqs:SendMessage", Resource: coordinator },
    ]),
    expiry: resources[bucket].Properties.LifecycleConfiguration.Rules.map(({ Prefix, ExpirationInDays }: Json) => ({
      prefix: Prefix,
      days: ExpirationInDays,
    })),
  };
}

const deployed = new Map<string, Deployment>();

/** The stack as `npm run deploy -- -c NAME=VALUE` would make it. */
export function deploy(context: Readonly<Record<string, unknown>> = {}): Deployment {
  const key = JSON.stringify(context);
  const deployment = deployed.get(key) ?? deploymentOf(synthesize(context));
  deployed.set(key, deployment);
  return deployment;
}
