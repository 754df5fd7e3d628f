/** A pure, synchronous function from JSON to JSON. Its seed is part of its input. */
export interface Task<Input, Output> {
  readonly kind: string;
  /** In a race it wins soon or seldom. So where the contenders take turns, it soon gets fewer. */
  readonly isLongShot?: boolean;
  /** Its first run is a small part of the work that follows. So if that takes any time, threads are worth starting. */
  readonly foretellsMore?: boolean;
  run(input: Input): Output;
}

export interface Executor {
  /** How many tasks are worth running side by side. Size batches by it; never let a result depend on it. */
  readonly width: number;
  /** Whether the user asked to split even work that is too small to gain from it. */
  readonly forceFanOut: boolean;
  /**
   * Where tasks run in threads of one process, their inputs and outputs may hold views of shared memory beside JSON,
   * which spares all copying. No thread's size counts such memory, so a job takes at most this much.
   */
  readonly sharedBytes?: number;
  /** The results in the order of the inputs. */
  map<Input, Output>(task: Task<Input, Output>, inputs: readonly Input[]): Promise<Output[]>;
  /**
   * A `map` whose tasks take only the places that no other task wants. It is there only for several threads on one
   * machine: elsewhere nothing is idle, or each further call costs a replay of the job.
   */
  readonly mapWhenIdle?: Executor["map"];
  /**
   * The first result that is not null, or null if every contender gives up. List the likeliest winner first.
   * A contender may be stopped at any instruction and started again, so it leaves no half-built state in a module.
   * `onFault` hears of each contender that crashed, before the winner's result is returned.
   */
  race<Input, Output>(
    contenders: readonly Task<Input, Output | null>[],
    input: Input,
    onFault?: (kind: string, message: string) => void,
  ): Promise<Output | null>;
}

export interface JobContext<Output> {
  readonly executor: Executor;
  /** Names the stage that starts. `partial` is what stands if a limit ends the job before the next call. */
  progress(stage: string, partial?: Output): void;
  /**
   * Runs a task beside the job, if the job lasts about a second. The fields of its output are added to every later
   * partial. Absent where the job is replayed or runs inline.
   */
  readonly meanwhile?: <Input>(task: Task<Input, Partial<Output> | null>, input: Input) => void;
}

/**
 * A whole command, from JSON to JSON. It is deterministic given its tasks' results, since the cloud replays it,
 * and it lets errors from the executor pass.
 */
export interface Job<Input, Output> {
  readonly kind: string;
  run(input: Input, context: JobContext<Output>): Promise<Output>;
}
