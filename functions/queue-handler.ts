import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import { MetricUnit } from "@aws-lambda-powertools/metrics";
import { logMetrics } from "@aws-lambda-powertools/metrics/middleware";
import middy from "@middy/core";
import sqsPartialBatchFailure from "@middy/sqs-partial-batch-failure";
import type { Context, SQSEvent, SQSRecord } from "aws-lambda";
import { z } from "zod";
import { handleDelivery } from "../batch/cloud/delivery.ts";
import type { Invocation } from "../batch/cloud/invocation.ts";
import { logger, metrics } from "./environment.ts";
import { invocationOf } from "./invocation.ts";

const eventSchema = z.object({
  Records: z.array(
    z.object({
      messageId: z.string().regex(/^[\w-]+$/),
      receiptHandle: z.string(),
      eventSourceARN: z.string(),
      body: z.string(),
      attributes: z.object({ ApproximateReceiveCount: z.string().regex(/^\d+$/) }),
    }),
  ),
});

const LOGGED_CHARACTERS = 300;

/** A Lambda handler for a queue's messages. Only those that fail come back. */
export function queueHandler(queue: Invocation["queue"]) {
  async function handleRecord(record: SQSRecord, context: Context) {
    const invocation = invocationOf(context, queue, record);
    const { messageId, deliveries } = invocation;
    const { body } = record;
    const facts = { invocation: invocation.id, messageId, deliveries, body: body.slice(0, LOGGED_CHARACTERS) };
    const started = performance.now();
    try {
      await handleDelivery(invocation, body);
    } catch (error) {
      logger.error("message failed", { ...facts, error });
      metrics.addMetric("MessagesFailed", MetricUnit.Count, 1);
      throw error;
    }
    const milliseconds = Math.round(performance.now() - started);
    logger.info("message handled", { ...facts, milliseconds, ...invocation.cloud.requests });
    metrics.addMetric("MessageDuration", MetricUnit.Milliseconds, milliseconds);
  }

  // middy's early timeout is a timer, which work in a thread has no need of.
  return middy<SQSEvent>({ timeoutEarlyInMillis: 0 })
    .use(injectLambdaContext(logger))
    .use(logMetrics(metrics))
    .before(({ event }) => void eventSchema.parse(event))
    .use(sqsPartialBatchFailure({ logger: () => {} }))
    .handler((event, context) => Promise.allSettled(event.Records.map((record) => handleRecord(record, context))));
}
