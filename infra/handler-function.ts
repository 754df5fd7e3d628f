import { Duration, RemovalPolicy, Validations } from "aws-cdk-lib";
import { PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, type Code, Function as LambdaFunction, RecursiveLoop, Runtime } from "aws-cdk-lib/aws-lambda";
import { SqsEventSource } from "aws-cdk-lib/aws-lambda-event-sources";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";

export interface HandlerProps {
  readonly code: Code;
  /** An export of functions/handlers.ts. */
  readonly handler: string;
  readonly megabytes: number;
  readonly seconds: number;
  readonly environment: Readonly<Record<string, string>>;
  readonly bucket: IBucket;
  /** Patterns of the keys that it may read, write and delete. */
  readonly access: {
    readonly read: readonly string[];
    readonly write: readonly string[];
    readonly remove?: readonly string[];
  };
  readonly sendsTo: readonly IQueue[];
  readonly localstack: boolean;
}

/** A function with a log group and a role of its own, which allows what it is given here and no more. */
export class HandlerFunction extends Construct {
  readonly lambda: LambdaFunction;
  readonly #localstack: boolean;

  constructor(scope: Construct, id: string, props: HandlerProps) {
    super(scope, id);
    const { bucket, access, sendsTo } = props;
    this.#localstack = props.localstack;
    const logGroup = new LogGroup(this, "Logs", {
      retention: RetentionDays.ONE_MONTH,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const role = new Role(this, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
    logGroup.grantWrite(role);

    const allow = (action: string, resources: string[]) => {
      if (resources.length > 0) role.addToPolicy(new PolicyStatement({ actions: [action], resources }));
    };
    const objects = (patterns: readonly string[] = []) => patterns.map((pattern) => bucket.arnForObjects(pattern));
    allow("s3:GetObject", objects(access.read));
    allow("s3:PutObject", objects(access.write));
    allow("s3:DeleteObject", objects(access.remove));
    // Without it, reading a key that is missing gives 403 and not 404.
    allow("s3:ListBucket", [bucket.bucketArn]);
    allow(
      "sqs:SendMessage",
      sendsTo.map((queue) => queue.queueArn),
    );
    for (const pattern of new Set(
      Object.values(access)
        .flat()
        .filter((pattern) => pattern.includes("*")),
    )) {
      Validations.of(role).acknowledge({
        id: `AwsSolutions-IAM5[Resource::<${bucket.stack.resolve(bucket.bucketName).Ref}.Arn>/${pattern}]`,
        reason: "Keys hold the names of runs, which are made at run time.",
      });
    }

    this.lambda = new LambdaFunction(this, "Function", {
      code: props.code,
      handler: `handlers.${props.handler}`,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      memorySize: props.megabytes,
      timeout: Duration.seconds(props.seconds),
      environment: { ...props.environment, POWERTOOLS_SERVICE_NAME: props.handler },
      role,
      logGroup,
      // Coordinator and workers wake each other by design. Hop limits and budgets end the loop.
      recursiveLoop: RecursiveLoop.ALLOW,
    });
    Validations.of(this.lambda).acknowledge({
      id: "AwsSolutions-L1",
      reason: "Node 24 is a supported runtime, and the newest that the tests on LocalStack can deploy.",
    });
  }

  /** One message to an invocation, since each may take all of its time. */
  consume(queue: IQueue, concurrency: number): void {
    const source = () =>
      new SqsEventSource(queue, {
        batchSize: 1,
        reportBatchItemFailures: true,
        maxConcurrency: Math.max(concurrency, 2),
        // LocalStack polls without pause, and takes most of a core, unless it may wait. A batch of one is never held back.
        maxBatchingWindow: this.#localstack ? Duration.seconds(20) : undefined,
      });
    this.lambda.addEventSource(source());
    if (!this.#localstack) return;
    // In LocalStack a mapping has one serial poller, and a function or an alias has one mapping to a queue.
    for (let poller = 2; poller <= concurrency; poller++)
      this.lambda.addAlias(`poller${poller}`).addEventSource(source());
  }
}
