import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { PublishCommand, SNSClient } from "@aws-sdk/client-sns";
import type { Context, SQSRecord } from "aws-lambda";
import { PATIENCE, rethrow } from "../batch/cloud/aws-services.ts";
import { Cloud } from "../batch/cloud/cloud.ts";
import type { Compute, Invocation } from "../batch/cloud/invocation.ts";
import { engineVersion } from "../batch/content-key.ts";
import { sharedPool } from "../batch/threads/pool.ts";
import { superviseJob, superviseTask } from "../batch/threads/supervisor.ts";
import { clientSettings, environment, logger, services } from "./environment.ts";

const engine = engineVersion();

const compute: Compute = {
  task: (kind, input, limits) => superviseTask(kind, input, { ...limits, pool: sharedPool }),
  job: (kind, input, options) => superviseJob(kind, input, { ...options, pool: sharedPool }),
};

function every(seconds: number, beat: () => Promise<void>): () => Promise<void> {
  const stop = new AbortController();
  const beating = (async () => {
    while (await sleep(seconds * 1000, true, { signal: stop.signal }).catch(() => false)) {
      await beat().catch((error) => logger.warn("a heartbeat failed", { error }));
    }
  })();
  return () => {
    stop.abort();
    return beating;
  };
}

async function notify(Subject: string, Message: string): Promise<void> {
  const sns = new SNSClient({ ...clientSettings, ...PATIENCE });
  await sns.send(new PublishCommand({ TopicArn: environment.TOPIC_ARN, Subject, Message })).catch(rethrow);
}

export function invocationOf(context: Context, queue: Invocation["queue"], record: SQSRecord): Invocation {
  const { messageId, receiptHandle, eventSourceARN, attributes } = record;
  const queueName = eventSourceARN.slice(eventSourceARN.lastIndexOf(":") + 1);
  return {
    cloud: new Cloud(services),
    compute,
    engine,
    window: environment.WINDOW,
    watchdogSeconds: environment.WATCHDOG_SECONDS,
    largeMegabytes: environment.LARGE_MEGABYTES,
    id: randomUUID(),
    queue,
    messageId,
    deliveries: Number(attributes.ApproximateReceiveCount),
    megabytes: Number(context.memoryLimitInMB),
    secondsLeft: () => context.getRemainingTimeInMillis() / 1000,
    every,
    redeliver: (seconds) => services.redeliver(queueName, receiptHandle, seconds),
    notify,
  };
}
