import { Logger } from "@aws-lambda-powertools/logger";
import { Metrics } from "@aws-lambda-powertools/metrics";
import { z } from "zod";
import { awsServices } from "../batch/cloud/aws-services.ts";

/** What the stack gives each function. */
export const environment = z
  .object({
    BUCKET: z.string(),
    COORDINATOR_QUEUE_URL: z.string(),
    TASK_QUEUE_URL: z.string(),
    LARGE_TASK_QUEUE_URL: z.string(),
    TOPIC_ARN: z.string(),
    WINDOW: z.coerce.number().int().positive(),
    WATCHDOG_SECONDS: z.coerce.number().int().positive(),
    LARGE_MEGABYTES: z.coerce.number().int().positive(),
    /** Set by LocalStack alone. */
    AWS_ENDPOINT_URL: z.string().optional(),
  })
  .parse(process.env);

export const clientSettings = { endpoint: environment.AWS_ENDPOINT_URL };

export const services = awsServices(clientSettings, {
  bucket: environment.BUCKET,
  queueUrls: {
    coordinator: environment.COORDINATOR_QUEUE_URL,
    tasks: environment.TASK_QUEUE_URL,
    largeTasks: environment.LARGE_TASK_QUEUE_URL,
  },
});

export const logger = new Logger();
export const metrics = new Metrics({ namespace: "Hypercircle" });
