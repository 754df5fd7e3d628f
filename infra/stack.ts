import { CfnOutput, Duration, RemovalPolicy, Stack, Validations } from "aws-cdk-lib";
import { type Metric, TreatMissingData } from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { Rule, Schedule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { Code } from "aws-cdk-lib/aws-lambda";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import { Topic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import type { Construct } from "constructs";
import { DELIVERIES } from "../batch/cloud/delivery.ts";
import { HandlerFunction, type HandlerProps } from "./handler-function.ts";
import { readSettings } from "./settings.ts";

/** The size at which a function has one whole core. */
const WORKER_MEGABYTES = 1769;
const LONGEST_SECONDS = 900;
const SMALL_FUNCTION = { megabytes: 512, seconds: 60 };
/** A tick only counts and sends. Its short limit brings back a throttled one within minutes. */
const COORDINATOR = { megabytes: 1024, seconds: 30 };
/** AWS's advice for a queue that feeds a function. */
const VISIBILITY_FACTOR = 6;
/** Enough jobs under way to keep every worker busy between two ticks. */
const JOBS_PER_WORKER = 16;
const MOST_OPEN_JOBS = 2000;

const STATES = "runs/*/state.json";
const RECORDS = "runs/*/results/*";
const SCRATCH = "scratch/*";
const FAILURES = "scratch/failures/*";
const COMPARISONS = "regression/*/comparison.json";
const CACHE = "cache/*";

export class HypercircleStack extends Stack {
  constructor(scope: Construct, id: string, code: Code) {
    super(scope, id, { description: "Hypercircle: identifiable reparametrizations of ODE models, on Lambda" });
    const settings = readSettings(this.node);
    const bucket = this.#bucket();
    const topic = this.#topic(settings.email);

    const deadTasks = this.#deadLetterQueue("DeadTasks", topic);
    const deadWakeUps = this.#deadLetterQueue("DeadWakeUps", topic);
    const coordinatorQueue = this.#queue("CoordinatorQueue", COORDINATOR.seconds, deadWakeUps);
    const taskQueue = this.#queue("TaskQueue", settings.workerSeconds, deadTasks);
    const largeTaskQueue = this.#queue("LargeTaskQueue", LONGEST_SECONDS, deadTasks);

    const environment = {
      BUCKET: bucket.bucketName,
      COORDINATOR_QUEUE_URL: coordinatorQueue.queueUrl,
      TASK_QUEUE_URL: taskQueue.queueUrl,
      LARGE_TASK_QUEUE_URL: largeTaskQueue.queueUrl,
      TOPIC_ARN: topic.topicArn,
      WINDOW: String(Math.min(settings.workers * JOBS_PER_WORKER, MOST_OPEN_JOBS)),
      WATCHDOG_SECONDS: String(settings.watchdogSeconds),
      LARGE_MEGABYTES: String(settings.largeMegabytes),
    };
    const define = (name: string, props: Omit<HandlerProps, "code" | "environment" | "bucket" | "localstack">) =>
      new HandlerFunction(this, name, { code, environment, bucket, localstack: settings.localstack, ...props });

    const coordinator = define("Coordinator", {
      handler: "coordinator",
      ...COORDINATOR,
      access: {
        read: [STATES, "regression/*"],
        write: [STATES, FAILURES, "regression/*/*"],
        remove: [SCRATCH],
      },
      sendsTo: [coordinatorQueue, taskQueue, largeTaskQueue],
    });
    coordinator.consume(coordinatorQueue, settings.coordinators);
    topic.grantPublish(coordinator.lambda);

    define("Worker", {
      handler: "worker",
      megabytes: WORKER_MEGABYTES,
      seconds: settings.workerSeconds,
      access: { read: ["runs/*", SCRATCH, CACHE], write: [RECORDS, SCRATCH, CACHE], remove: [SCRATCH] },
      sendsTo: [taskQueue, largeTaskQueue],
    }).consume(taskQueue, settings.workers);

    define("LargeWorker", {
      handler: "largeWorker",
      megabytes: settings.largeMegabytes,
      seconds: LONGEST_SECONDS,
      access: {
        read: ["runs/*", SCRATCH, COMPARISONS],
        write: [RECORDS, SCRATCH, CACHE, COMPARISONS, "regression/*/pages/*"],
        remove: [SCRATCH],
      },
      sendsTo: [coordinatorQueue, taskQueue, largeTaskQueue],
    }).consume(largeTaskQueue, settings.largeWorkers);

    const deadLetters = define("DeadLetters", {
      handler: "deadLetters",
      ...SMALL_FUNCTION,
      access: { read: ["runs/*", SCRATCH], write: [STATES, RECORDS, SCRATCH, "dead-letters/*"] },
      sendsTo: [coordinatorQueue, taskQueue],
    });
    for (const queue of [deadTasks, deadWakeUps]) deadLetters.consume(queue, 1);

    const regression = define("Regression", {
      handler: "regression",
      ...SMALL_FUNCTION,
      access: { read: [STATES, "regression/baseline.json"], write: [STATES] },
      sendsTo: [coordinatorQueue],
    }).lambda;
    new Rule(this, "RegressionSchedule", {
      schedule: Schedule.expression(settings.schedule),
      targets: [new LambdaFunction(regression)],
    });
    this.#alarm(
      "RegressionDidNotStart",
      regression.metricErrors(),
      topic,
      "The scheduled regression run failed to start.",
    );

    const outputs = {
      BucketName: bucket.bucketName,
      CoordinatorQueueUrl: coordinatorQueue.queueUrl,
      TaskQueueUrl: taskQueue.queueUrl,
      LargeTaskQueueUrl: largeTaskQueue.queueUrl,
      TopicArn: topic.topicArn,
      RegressionFunction: regression.functionName,
    };
    for (const [name, value] of Object.entries(outputs)) new CfnOutput(this, name, { value });
  }

  #bucket(): Bucket {
    const expiring = (prefix: string, days: number) => ({ prefix, expiration: Duration.days(days) });
    const bucket = new Bucket(this, "Bucket", {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      removalPolicy: RemovalPolicy.RETAIN,
      lifecycleRules: [expiring("scratch/", 14), expiring("dead-letters/", 30), expiring("cache/", 90)],
    });
    Validations.of(bucket).acknowledge({
      id: "AwsSolutions-S1",
      reason:
        "Access logs would outgrow the results: a sweep makes a dozen requests for each model, all by this stack.",
    });
    return bucket;
  }

  #topic(email: string | undefined): Topic {
    const topic = new Topic(this, "Notices", { enforceSSL: true });
    // A policy of its own replaces the topic's default one, which is what lets alarms publish.
    topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
        actions: ["sns:Publish"],
        resources: [topic.topicArn],
        conditions: { StringEquals: { "aws:SourceAccount": this.account } },
      }),
    );
    if (email !== undefined) topic.addSubscription(new EmailSubscription(email));
    return topic;
  }

  #queue(name: string, functionSeconds: number, deadLetters?: Queue): Queue {
    return new Queue(this, name, {
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      visibilityTimeout: Duration.seconds(functionSeconds * VISIBILITY_FACTOR),
      retentionPeriod: Duration.days(deadLetters ? 4 : 14),
      deadLetterQueue: deadLetters && { queue: deadLetters, maxReceiveCount: DELIVERIES },
    });
  }

  /** Its handler empties it at once, so the alarm is on what passes through and not on what waits. */
  #deadLetterQueue(name: string, topic: Topic): Queue {
    const queue = this.#queue(name, SMALL_FUNCTION.seconds);
    const description = "A message failed on every delivery. It is kept under dead-letters/ in the bucket.";
    this.#alarm(`${name}Alarm`, queue.metricNumberOfMessagesReceived(), topic, description);
    return queue;
  }

  #alarm(name: string, metric: Metric, topic: Topic, alarmDescription: string): void {
    const treatMissingData = TreatMissingData.NOT_BREACHING;
    metric
      .createAlarm(this, name, { threshold: 1, evaluationPeriods: 1, treatMissingData, alarmDescription })
      .addAlarmAction(new SnsAction(topic));
  }
}
