// Reading and writing have a script of their own, so that the many workers of an analysis need not load their libraries.
import { FILE_JOBS } from "./file-jobs.ts";
import { serve } from "./serve.ts";

const jobs = Object.entries(FILE_JOBS).map(([kind, run]) => [kind, async () => ({ kind, run })]);
serve(Object.fromEntries(jobs));
