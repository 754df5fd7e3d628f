import type { Rational } from "../../../algebra/arithmetic/rational.ts";
import { number } from "../../../model/expression.ts";
import type { Expression } from "../../../model/types.ts";
import { refuseInfinite } from "../dynamics.ts";
import { Evaluator } from "../evaluator.ts";
import type { Formula } from "../formula.ts";
import type { Changes, Network, Quantity } from "../network.ts";
import { onConstantsAlone, Switches } from "../switches.ts";

/** The parameters that values at the start are written in. */
export interface Parameters {
  /** The parameter that stands for a quantity's own value, unless the file's value or formula is used. */
  parameterFor(quantity: Quantity): Expression | undefined;
  pi(): Expression;
  nominalNumber(name: string): number | undefined;
}

/** The network at the start of an experiment, where everything is a formula in the parameters. */
export class StartValues extends Evaluator {
  readonly switches: Switches;
  private readonly parameters: Parameters;
  private readonly changes: Changes;
  private readonly start: Rational;
  /** The same start without the changes, whose formulas are about the values before them. */
  private readonly unchanged: StartValues;

  constructor(network: Network, parameters: Parameters, start: Rational, changes: Changes) {
    super(network);
    this.switches = new Switches(onConstantsAlone((name) => parameters.nominalNumber(name)));
    this.parameters = parameters;
    this.changes = changes;
    this.start = start;
    this.unchanged = changes.size === 0 ? this : new StartValues(network, parameters, start, new Map());
  }

  protected resolve(quantity: Quantity): Expression {
    const change = this.changes.get(quantity.id);
    if (change) return this.unchanged.expression(change);
    if (quantity.rule) return this.expression(quantity.rule);
    return this.parameters.parameterFor(refuseInfinite(quantity)) ?? this.expression(quantity.initial as Formula);
  }

  protected time(): Expression {
    return number(this.start);
  }

  protected pi(): Expression {
    return this.parameters.pi();
  }
}
