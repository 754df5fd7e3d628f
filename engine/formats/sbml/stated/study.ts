import type { Rational } from "../../../algebra/arithmetic/rational.ts";
import type { Changes, Network, Quantity } from "../network.ts";

export interface Period {
  readonly start: Rational;
  /** Made at once at its start. They last until a later change replaces them. */
  readonly changes: Changes;
}

/** An experiment in the ids of a network. The changes that come first take effect before the initial assignments. */
export interface Protocol {
  /** The changes under which the network first runs to a steady state. */
  readonly rest: Changes | null;
  /** At least one, by increasing time. */
  readonly periods: readonly Period[];
  /** Whether the parameters forget the rest, and take the values that they would have without it, as in PEtab 1. */
  readonly resetsParameters?: boolean;
  /** Without them, every output is measured for ever. */
  readonly readings?: {
    /** By the ids of the observation. */
    readonly observe: readonly string[];
    readonly steady: readonly string[];
    /** The time of the last measurement. */
    readonly end: number;
  };
}

export interface Study {
  readonly protocols: ReadonlyMap<string, Protocol>;
  /** Whether a constant that no experiment sets stays a name. Otherwise it takes the value that the file gives it. */
  isParameter(quantity: Quantity): boolean;
}

export const firstChanges = ({ rest, periods }: Protocol): Changes => rest ?? periods[0].changes;

/** The periods whose changes are made to a solution that is under way. A parameter that is reset is no such change. */
export function laterPeriods(
  { rest, periods, resetsParameters }: Protocol,
  { quantities }: Network,
): readonly Period[] {
  if (!rest) return periods.slice(1);
  const isReset = (id: string) => resetsParameters && isPlainParameter(quantities.get(id) as Quantity);
  return periods.with(0, { ...periods[0], changes: new Map([...periods[0].changes].filter(([id]) => !isReset(id))) });
}

/** A parameter with a rate rule is a state. */
export const isPlainParameter = ({ kind, rate }: Quantity) => kind === "parameter" && !rate;
