/** How a model is read, whatever its format. */
export interface ReadOptions {
  /** `all`, or expressions with commas between them, to observe instead of the model's outputs. A sweep also takes `each`. */
  readonly outputs?: string;
  /** More parameters to take as known. */
  readonly known?: readonly string[];
  /** Put in the nominal values of the parameters that stand in exponents. */
  readonly nominalExponents?: boolean;
}
