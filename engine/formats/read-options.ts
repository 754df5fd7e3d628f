/** How a model is read, whatever its format. */
export interface ReadOptions {
  /** `all`, or expressions with commas between them, to observe instead of the model's outputs. A sweep also takes `each`. */
  readonly outputs?: string;
  /** More parameters to take as known. */
  readonly known?: readonly string[];
  /** Put in the nominal values of the parameters that stand in exponents. */
  readonly nominalExponents?: boolean;
  /** Make experiments of the initial values, events and conditions that the file states. */
  readonly stated?: boolean;
  /** Ignore the file's experiments. */
  readonly generic?: boolean;
  /** Which of a script's models to read. */
  readonly model?: string;
}

/** The reader's share of a larger set of options. */
export function readOptionsOf({ outputs, known, nominalExponents, stated, generic, model }: ReadOptions): ReadOptions {
  return { outputs, known, nominalExponents, stated, generic, model };
}
