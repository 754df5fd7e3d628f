import type { Field } from "../../../algebra/arithmetic/field.ts";
import { QQ, type Rational } from "../../../algebra/arithmetic/rational.ts";
import { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { cutToOutputs, parametersOf, rightSidesOf } from "../../../model/model.ts";
import { toRationalFunctions } from "../../../model/rational.ts";
import type { Model } from "../../../model/types.ts";

/** An output may share its name with a state, so its variables are marked. */
const OUTPUT_MARK = "#";

export function outputVariable(output: string): string {
  return OUTPUT_MARK + output;
}

/** The variable of a derivative is that of the signal with primes after it. */
export function derivativeOf(variable: string, order = 1): string {
  return variable + "'".repeat(order);
}

export function signalOf(variable: string): string {
  return variable.replace(/'+$/, "");
}

export function orderOf(variable: string): number {
  return variable.length - signalOf(variable).length;
}

/** The variables that vary in time, without their primes. */
export function signalsOf({ states, outputs, inputs }: Model): Set<string> {
  return new Set([...states.keys(), ...[...outputs.keys()].map(outputVariable), ...inputs]);
}

/** A variable as the user would write it. */
export function displayName(variable: string): string {
  return variable.startsWith(OUTPUT_MARK) ? variable.slice(OUTPUT_MARK.length) : variable;
}

/** Irreducible equations, each filed under its leader: a variable that occurs in no other. */
export type Projections<T> = ReadonlyMap<string, Polynomial<T>>;

/** Without those for the rates of the states. */
export function outputEquations<T>(projections: Projections<T>): [string, Polynomial<T>][] {
  return [...projections].filter(([leader]) => leader.startsWith(OUTPUT_MARK));
}

/** A rational model as polynomial equations for its outputs and for the rates of its states. */
export class PolynomialSystem {
  /** Without what never reaches an output. */
  readonly model: Model;
  readonly parameters: readonly string[];
  readonly equations: Projections<Rational>;
  readonly signals: ReadonlySet<string>;

  constructor(whole: Model) {
    const model = cutToOutputs(whole);
    const leaders = [
      ...[...model.states.keys()].map((state) => derivativeOf(state)),
      ...[...model.outputs.keys()].map(outputVariable),
    ];
    this.model = model;
    this.signals = signalsOf(model);
    this.parameters = parametersOf(model);
    this.equations = new Map(
      toRationalFunctions(rightSidesOf(model)).map(({ numerator, denominator }, index) => [
        leaders[index],
        denominator.mul(Polynomial.variable(QQ, leaders[index])).sub(numerator),
      ]),
    );
  }

  statesIn({ variables }: Polynomial<unknown>): string[] {
    return variables.filter((name) => this.model.states.has(name));
  }

  /** Throws DivisionByZero if the prime is unlucky. */
  at<T>(
    field: Field<T> & { fromRational(value: Rational): T },
    parameterValues: ReadonlyMap<string, T>,
  ): Projections<T> {
    const image = (p: Polynomial) => p.mapCoefficients(field, (c) => field.fromRational(c)).specialize(parameterValues);
    return new Map([...this.equations].map(([leader, p]) => [leader, image(p)]));
  }
}
