import { QQ } from "../../../algebra/arithmetic/rational.ts";
import { symbol, symbolsOf } from "../../../model/expression.ts";
import { claimName } from "../../../model/model.ts";
import { toDouble } from "../../../model/simulation/floating.ts";
import type { Expression } from "../../../model/types.ts";
import { Dynamics, type OwnVariable } from "../dynamics.ts";
import { nameFormula } from "../formula.ts";
import { resizedBy } from "../jump.ts";
import { type Changes, isState, type Network, type Quantity } from "../network.ts";
import { StartValues } from "./start-values.ts";
import { firstChanges, isPlainParameter, laterPeriods, type Protocol, type Study } from "./study.ts";

interface Starts {
  readonly first: StartValues;
  /** Where the parameters are reset after the rest, the values that they take. */
  readonly afterRest?: StartValues;
}

/**
 * The equations that all experiments of a study share. A constant with one value in all of them is replaced by it.
 * Any other becomes a setting: a name to which each experiment gives its values. A setting is never a parameter too.
 */
export class StatedDynamics extends Dynamics {
  readonly settings = new Set<string>();
  /** The parameters that stand for initial values which the file leaves out, by the ids of the states. */
  readonly unstated = new Map<string, string>();
  private readonly study: Study;
  private readonly starts = new Map<Protocol, Starts>();

  constructor(network: Network, study: Study) {
    const protocols = [...study.protocols.values()];
    const targets = new Set(
      protocols.flatMap((protocol) => laterPeriods(protocol, network)).flatMap(({ changes }) => [...changes.keys()]),
    );
    const earliest = protocols.reduce((time, { periods }) => Math.min(time, toDouble(periods[0].start)), 0);
    super(network, { earliest, changed: [...targets, ...resizedBy(network, targets)] });
    this.study = study;
    for (const protocol of protocols) {
      const { rest, periods, resetsParameters } = protocol;
      const startWith = (changes: Changes, time = periods[0].start) => new StartValues(network, this, time, changes);
      const lasting = [...(rest ?? [])].filter(([id]) => !isPlainParameter(this.quantity(id)));
      this.starts.set(protocol, {
        first: startWith(firstChanges(protocol), rest ? QQ.zero : undefined),
        afterRest: rest && resetsParameters ? startWith(new Map([...lasting, ...periods[0].changes])) : undefined,
      });
    }
  }

  /** The value of a state or a setting when the experiment begins, before any rest. */
  firstValue(protocol: Protocol, name: string): Expression {
    const { first } = this.starts.get(protocol) as Starts;
    return first.expression((this.variables.get(name) as OwnVariable).initial);
  }

  /** The value to which a setting is reset after the rest, if it is. */
  resetValue(protocol: Protocol, name: string): Expression | undefined {
    const { quantity, initial } = this.variables.get(name) as OwnVariable;
    return isPlainParameter(quantity) ? this.starts.get(protocol)?.afterRest?.expression(initial) : undefined;
  }

  /** The parameters whose nominal values settled a switch in some initial value. */
  settledAtStart(): string[] {
    return [...this.starts.values()].flatMap(({ first }) => [...first.switches.settledBy]);
  }

  parameterFor(quantity: Quantity): Expression | undefined {
    const { id, place, initial } = quantity;
    if (isState(quantity)) {
      if (initial) return undefined;
      if (!this.unstated.has(id)) this.unstated.set(id, claimName(`${this.nameOf(id)}_0`, this.names));
      return symbol(this.unstated.get(id) as string);
    }
    if (initial && !this.study.isParameter(quantity)) return undefined;
    this.variables.set(this.nameOf(id), { quantity, initial: nameFormula(id, place) });
    return symbol(this.nameOf(id));
  }

  override nominalNumber(name: string): number | undefined {
    return this.variables.has(name) ? super.nominalNumber(name) : undefined;
  }

  /** Whether the name is a state, a setting or an input, rather than a parameter. */
  varies(name: string): boolean {
    return this.isInput(name) || this.switches.followsState(name);
  }

  protected override isInput(name: string): boolean {
    return this.settings.has(name) || super.isInput(name);
  }

  protected override constant(name: string, variable: OwnVariable): Expression {
    const { quantity, initial } = variable;
    const starts = [...this.starts.values()].flatMap(({ first, afterRest }) =>
      afterRest && isPlainParameter(quantity) ? [first, afterRest] : [first],
    );
    const values = new Set(starts.map((start) => start.expression(initial)));
    if (values.size === 1 && !this.changed.has(quantity.id)) {
      const [value] = values;
      if (value !== symbol(name) && symbolsOf([value]).length > 0) this.replaced.add(name);
      return value;
    }
    const isParameterToo = symbolsOf(values).includes(name) || (!variable.isAmount && this.study.isParameter(quantity));
    const setting = isParameterToo ? claimName(`${name}_now`, this.names) : name;
    this.settings.add(setting);
    return this.declare(setting, variable);
  }
}
