import type { Rational } from "../algebra/arithmetic/rational.ts";

export type FunctionName = "exp" | "log" | "sin" | "cos";

/** A node of the shared expression graph. Walk it with a memo: as a tree it can be exponentially large. */
export type Expression =
  | { readonly kind: "number"; readonly value: Rational }
  | { readonly kind: "symbol"; readonly name: string }
  | { readonly kind: "sum"; readonly terms: readonly Expression[] }
  | { readonly kind: "product"; readonly factors: readonly Expression[] }
  /** An integer exponent; a quotient is a product with a negative power. */
  | { readonly kind: "power"; readonly base: Expression; readonly exponent: number }
  /** Any other exponent: a fraction or an expression. */
  | { readonly kind: "realPower"; readonly base: Expression; readonly exponent: Expression }
  | { readonly kind: "call"; readonly name: FunctionName; readonly argument: Expression };

/** Values for states, parameters or inputs, by name. */
export type Assignments = ReadonlyMap<string, Expression>;

/** At this time the names are assigned at once, from their values just before it. */
export interface TimedEvent {
  readonly at: Expression;
  readonly set: Assignments;
}

/** What was done to the system, and what was measured. */
export interface Experiment {
  /** The initial value of every state but `t`. One that nobody stated is a parameter of its own. */
  readonly initial: Assignments;
  /** Values of parameters and inputs. That of an input may use `t`. An input without one is a known, generic signal. */
  readonly set: Assignments;
  /** The outputs that are measured at all times from the start on. */
  readonly observe: readonly string[];
  /** Before the start, the model ran from `initial` to a steady state, with these values in place of those in `set`. */
  readonly rest: Assignments | null;
  readonly events: readonly TimedEvent[];
  /** The time of the start, if it is not 0. */
  readonly start?: Expression;
  /** The outputs that are read once, at the steady state in which the experiment ends. */
  readonly steady?: readonly string[];
}

export type Relation = ">" | ">=" | "=";

export interface Comparison<Formula = Expression> {
  readonly left: Formula;
  readonly relation: Relation;
  readonly right: Formula;
}

export type StepFunction = "floor" | "ceiling" | "trunc" | "factorial";

/** A quantity that is constant between its jumps. A test is 1 where all its comparisons hold, and 0 elsewhere. */
export type Switch<Formula = Expression> =
  | { readonly kind: "test"; readonly all: readonly Comparison<Formula>[] }
  | { readonly kind: StepFunction; readonly operand: Formula };

/** By name. A switch may use those before it. */
export type SwitchTable = ReadonlyMap<string, Switch>;

/** States and parameters are assigned at once, whenever the trigger goes from 0 to 1. */
export interface TriggeredEvent {
  /** A formula in the switches. */
  readonly trigger: Expression;
  readonly set: Assignments;
  /** Whether it also fires if the trigger is 1 from the start. */
  readonly firesAtStart: boolean;
}

/** What keeps a model from being smooth. The names of these switches are neither inputs nor parameters. */
export interface Regimes {
  readonly switches: SwitchTable;
  readonly events: readonly TriggeredEvent[];
}

/** x' = states(x, parameters, inputs), y = outputs(x, parameters, inputs). Every other name is a parameter. */
export interface Model {
  readonly states: ReadonlyMap<string, Expression>;
  readonly outputs: ReadonlyMap<string, Expression>;
  readonly inputs: readonly string[];
  readonly known: readonly string[];
  /** Values of parameters and initial values of states, for simulation and export alone. */
  readonly nominal?: ReadonlyMap<string, Expression>;
  /** Unknown parameters that were written but are in no right side, as in k*x - k*x. They still get a verdict. */
  readonly cancelled?: readonly string[];
  /** Signals that vary in time and are not known. They are neither among `inputs` nor parameters. */
  readonly unknownInputs?: readonly string[];
  /** By name. Without them, the question is about as many experiments as needed, from generic initial values. */
  readonly experiments?: ReadonlyMap<string, Experiment>;
  /** What the inputs that replace switches on time stand for, for simulation and export alone. */
  readonly switches?: SwitchTable;
  /** Of a model with events or with a switch on a state. It then has neither `experiments` nor `switches`. */
  readonly regimes?: Regimes;
}

type Texts = Readonly<Record<string, string>>;

export interface ExperimentJson {
  readonly initial: Texts;
  readonly set?: Texts;
  readonly observe?: readonly string[];
  readonly rest?: Texts | null;
  readonly events?: readonly { readonly at: string; readonly set: Texts }[];
  readonly start?: string;
  readonly steady?: readonly string[];
}

export type SwitchesJson = Readonly<Record<string, Switch<string>>>;

export interface RegimesJson {
  readonly switches: SwitchesJson;
  readonly events: readonly { readonly trigger: string; readonly set: Texts; readonly firesAtStart: boolean }[];
}

/** A model as results and tasks store it. */
export interface ModelJson {
  readonly definitions?: Readonly<Record<string, string>>;
  readonly states: Readonly<Record<string, string>>;
  readonly outputs: Readonly<Record<string, string>>;
  readonly inputs: readonly string[];
  readonly known: readonly string[];
  readonly nominal?: Readonly<Record<string, string>>;
  readonly cancelled?: readonly string[];
  readonly unknownInputs?: readonly string[];
  readonly experiments?: Readonly<Record<string, ExperimentJson>>;
  readonly switches?: SwitchesJson;
  readonly regimes?: RegimesJson;
}

/** What a reader returns: the model, and the choices made in reading it. */
export interface ReadModel {
  readonly model: Model;
  readonly assumptions: readonly string[];
  /** Why the answer may not be to the question meant, and what to type instead. */
  readonly notices?: readonly string[];
  /** What the file states that only the option `stated` would use, such as "initial values". */
  readonly unused?: string;
}
