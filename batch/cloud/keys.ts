// The layout of the bucket. What lies under scratch/ and cache/ expires; the rest is kept.

export interface JobName {
  readonly run: string;
  readonly job: number;
  /** Set for a job that failed and is computed again, so that it finds nothing of its earlier passes. */
  readonly pass?: number;
}

export const jobOf = ({ run, job, pass }: JobName): JobName => ({ run, job, pass });

export interface CallName extends JobName {
  /** A hash of the engine's version, the stack's memory, the tasks' kinds and their inputs. */
  readonly call: string;
}

const scratchOf = ({ run, job, pass }: JobName) => `scratch/${run}/${job}${pass ? `-${pass}` : ""}`;
const callOf = (name: CallName) => `${scratchOf(name)}/calls/${name.call}`;

export const keys = {
  state: (run: string) => `runs/${run}/state.json`,
  spec: ({ run, job }: JobName) => `runs/${run}/jobs/${job}.json`,
  record: ({ run, job }: JobName) => `runs/${run}/results/${job}.json`,
  ledger: (run: string) => `scratch/${run}/ledger/`,
  jobLease: (name: JobName) => `${scratchOf(name)}/lease.json`,
  replayLease: (name: JobName, queue: string) => `${scratchOf(name)}/replay-${queue}.json`,
  prepared: (name: JobName, engine: string) => `${scratchOf(name)}/prepared-${engine}.json`,
  sharedValues: (name: JobName) => `${scratchOf(name)}/values/`,
  progress: (name: JobName) => `${scratchOf(name)}/progress.json`,
  call: (name: CallName) => `${callOf(name)}/call.json`,
  answer: (name: CallName) => `${callOf(name)}/answer.json`,
  taskInput: (name: CallName, index: number) => `${callOf(name)}/inputs/${index}`,
  taskLease: (name: CallName, index: number, queue: string) => `${callOf(name)}/leases/${index}-${queue}`,
  taskResults: (name: CallName) => `${callOf(name)}/results/`,
  cached: (key: string) => `cache/${key}.json`,
  failure: (messageId: string) => `scratch/failures/${messageId}.json`,
  deadLetter: (messageId: string) => `dead-letters/${messageId}.json`,
  baseline: "regression/baseline.json",
  comparison: (run: string) => `regression/${run}/comparison.json`,
  comparisonLease: (run: string) => `scratch/${run}/comparison-lease.json`,
  differencePage: (run: string, firstJob: number) => `regression/${run}/pages/${firstJob}.json`,
  difference: (run: string) => `regression/${run}/diff.json`,
  reported: (run: string) => `regression/${run}/reported.json`,
};
