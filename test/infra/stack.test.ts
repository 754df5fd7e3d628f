import { Match, Template } from "aws-cdk-lib/assertions";
import { expect, test } from "vitest";
import { deploy, synthesize } from "../batch/cloud/simulation/deployment.ts";

// LocalStack does not enforce IAM or account limits, so they are checked in the template. cdk-nag runs in every synth.
const template = Template.fromJSON({ Resources: synthesize() });
const all = (type) => Object.values(template.findResources(type)).map(({ Properties }) => Properties);

/** The key patterns or resources on which a function's role allows an action. */
function allowed(name, action) {
  const [policy] = all("AWS::IAM::Policy").filter(({ Roles }) => Roles[0].Ref.startsWith(`${name}Role`));
  const statements = policy.PolicyDocument.Statement.filter(({ Action }) => [Action].flat().includes(action));
  const nameOf = (arn) => arn["Fn::Join"]?.[1].at(-1).slice(1) ?? (arn["Fn::GetAtt"]?.[0] ?? arn.Ref).slice(0, -8);
  return statements.flatMap(({ Resource }) => [Resource].flat().map(nameOf)).sort();
}

test("the bucket is private and encrypted, outlives the stack, and never expires runs or the baseline", () => {
  template.hasResource("AWS::S3::Bucket", {
    DeletionPolicy: "Retain",
    Properties: { BucketEncryption: Match.anyValue(), PublicAccessBlockConfiguration: { RestrictPublicBuckets: true } },
  });
  const { Rules } = all("AWS::S3::Bucket")[0].LifecycleConfiguration;
  expect(Rules.map(({ Prefix }) => Prefix)).toEqual(["scratch/", "dead-letters/", "cache/"]);
});

test("the defaults fit a new account", () => {
  for (const lambda of all("AWS::Lambda::Function")) {
    expect(lambda).toMatchObject({ Runtime: "nodejs24.x", RecursiveLoop: "Allow" });
    expect(lambda.MemorySize).toBeLessThanOrEqual(3008);
    expect(lambda).not.toHaveProperty("ReservedConcurrentExecutions");
  }
  const busy = all("AWS::Lambda::EventSourceMapping").filter(
    ({ FunctionName }) => !FunctionName.Ref.startsWith("Dead"),
  );
  expect(busy.reduce((sum, { ScalingConfig }) => sum + ScalingConfig.MaximumConcurrency, 0)).toBeLessThan(10);
  expect(all("AWS::Lambda::Alias")).toEqual([]);
});

test("every mapping reports partial failures, and every dead-letter queue has an alarm", () => {
  const mappings = all("AWS::Lambda::EventSourceMapping");
  expect(mappings.map(({ FunctionResponseTypes }) => FunctionResponseTypes[0])).toEqual(
    Array(5).fill("ReportBatchItemFailures"),
  );
  const targets = all("AWS::SQS::Queue").flatMap(
    ({ RedrivePolicy }) => RedrivePolicy?.deadLetterTargetArn["Fn::GetAtt"][0] ?? [],
  );
  const watched = all("AWS::CloudWatch::Alarm").map(({ Dimensions }) => Dimensions[0].Value["Fn::GetAtt"]?.[0]);
  expect(targets).toHaveLength(3);
  expect(watched).toEqual(expect.arrayContaining(targets));
});

test("no role has a managed policy, or a wildcard for an action or a whole resource", () => {
  for (const role of all("AWS::IAM::Role")) expect(role).not.toHaveProperty("ManagedPolicyArns");
  for (const { Action, Resource } of all("AWS::IAM::Policy").flatMap(
    ({ PolicyDocument }) => PolicyDocument.Statement,
  )) {
    expect([Action].flat().join()).not.toContain("*");
    expect([Resource].flat()).not.toContain("*");
  }
});

test("workers can change neither a run's state, its models nor the baseline, and only scratch is deleted", () => {
  expect(allowed("Worker", "s3:PutObject")).toEqual(["cache/*", "runs/*/results/*", "scratch/*"]);
  expect(allowed("LargeWorker", "s3:PutObject")).toEqual([
    ...["cache/*", "regression/*/comparison.json", "regression/*/pages/*", "runs/*/results/*", "scratch/*"],
  ]);
  expect(allowed("Worker", "sns:Publish")).toEqual([]);
  expect(allowed("Coordinator", "sns:Publish")).toEqual(["Notices"]);
  for (const name of ["Coordinator", "Worker", "LargeWorker"])
    expect(allowed(name, "s3:DeleteObject")).toEqual(["scratch/*"]);
});

test("a stack that release 0.1.0 deployed keeps its bucket, its queues, its topic and its settings", () => {
  const kept = [
    "Bucket83908E77",
    "NoticesCD1BD20F",
    "CoordinatorQueue7F3566D9",
    "TaskQueueF51BE51C",
    "LargeTaskQueueD83696BB",
  ];
  expect(Object.keys(synthesize())).toEqual(expect.arrayContaining(kept));
  // Giving the bucket a name would replace it.
  expect(all("AWS::S3::Bucket")[0]).not.toHaveProperty("BucketName");
  const counts = { workers: 7, largeWorkers: 5, coordinators: 3 };
  const { queues, queueIds, settings } = deploy({
    ...counts,
    workerSeconds: 99,
    largeMegabytes: 4096,
    watchdogSeconds: 50,
  });
  expect(queues.get(queueIds.tasks)).toMatchObject({ concurrency: 7, consumer: { seconds: 99 } });
  expect(queues.get(queueIds.largeTasks)).toMatchObject({ concurrency: 5, consumer: { megabytes: 4096 } });
  expect([queues.get(queueIds.coordinator).concurrency, settings.watchdogSeconds]).toEqual([3, 50]);
});

test("a bad setting is named", () => {
  expect(() => synthesize({ workers: "1" })).toThrow(/workers/);
});
