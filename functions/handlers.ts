import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import middy from "@middy/core";
import { z } from "zod";
import { Cloud } from "../batch/cloud/cloud.ts";
import { startRegression } from "../batch/cloud/regression.ts";
import { logger, services } from "./environment.ts";
import { queueHandler } from "./queue-handler.ts";

export const coordinator = queueHandler("coordinator");
export const worker = queueHandler("tasks");
export const largeWorker = queueHandler("largeTasks");
export const deadLetters = queueHandler("deadLetters");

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
