import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import middy from "@middy/core";
import { z } from "zod";
import { Cloud } from "../batch/cloud/cloud.ts";
import { handleDeadLetter } from "../batch/cloud/dead-letters.ts";
import { handleMessage } from "../batch/cloud/handle.ts";
import { parseMessage } from "../batch/cloud/messages.ts";
import { startRegression } from "../batch/cloud/regression.ts";
import type { QueueName } from "../batch/cloud/services.ts";
import { logger, services } from "./environment.ts";
import { queueHandler } from "./queue-handler.ts";

const serve = (queue: QueueName) =>
  queueHandler(queue, (invocation, body) => handleMessage(invocation, parseMessage(body)));

export const coordinator = serve("coordinator");
export const worker = serve("tasks");
export const largeWorker = serve("largeTasks");
export const deadLetters = queueHandler("deadLetters", handleDeadLetter);

const scheduledEvent = z.object({ id: z.string().regex(/^[\w-]{8,}$/), time: z.iso.datetime() });

/** The event names the run, so that an event that is delivered twice starts one. */
export const regression = middy()
  .use(injectLambdaContext(logger))
  .handler(async (event) => {
    const { id, time } = scheduledEvent.parse(event);
    const run = `${time.replace(/[-:Z]|\..*/g, "")}-regression-${id.slice(0, 8)}`;
    const isStarted = await startRegression(new Cloud(services), run);
    logger.info(isStarted ? "regression run started" : "no baseline has been promoted", { run });
    return { run: isStarted ? run : null };
  });
