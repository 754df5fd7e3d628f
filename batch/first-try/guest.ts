// The entry of the bundle that first-try.ts runs in a context of its own.
import { analysisJob } from "../../engine/pipeline/job.ts";
import { loadJob } from "../load-job.ts";
import { beginStepwise, type GuestOrder } from "./stepwise.ts";

export const begin = (order: GuestOrder) => beginStepwise([loadJob, analysisJob], order);
