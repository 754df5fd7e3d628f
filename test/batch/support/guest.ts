import { beginStepwise } from "../../../batch/first-try/stepwise.ts";
import { shortJobs } from "./short-jobs.ts";

export const begin = (order) => beginStepwise(shortJobs, order);
