import { InputError } from "../../errors.ts";
import { divide, power, symbol, symbolsOf } from "../../model/expression.ts";
import { claimName } from "../../model/model.ts";
import { buildAt, invalidAt, unsupportedAt } from "../../model/parse.ts";
import { toDouble } from "../../model/simulation/floating.ts";
import type { Expression } from "../../model/types.ts";
import { Evaluator } from "./evaluator.ts";
import { type Formula, nameFormula, namesIn, operatorFormula, partsOf } from "./formula.ts";
import { InitialValues } from "./initial-values.ts";
import { dependants, isState, type Network, type Quantity } from "./network.ts";
import { Switches, TIME } from "./switches.ts";

/** A name in the equations. */
export interface Variable {
  /** Absent for pi. */
  readonly quantity?: Quantity;
  /** The amount of a species whose id stands for its concentration. */
  readonly isAmount?: boolean;
  readonly initial: Formula;
}

/** The network at any time, in terms of its states, parameters and inputs. */
export class Dynamics extends Evaluator {
  readonly switches: Switches;
  readonly names: Set<string>;
  readonly variables = new Map<string, Variable>();
  /** The quantities that a formula has needed. */
  readonly used = new Set<string>();
  /** The constants that were replaced by their initial assignments. */
  readonly replaced = new Set<string>();
  /** The constants whose initial assignments use what changes in time, and were not put in. */
  readonly detached = new Set<string>();
  readonly initialValues: InitialValues;
  private readonly inputs: ReadonlySet<string>;
  private readonly varying: ReadonlySet<string>;
  private readonly ownNames = new Map<string, string>();
  private piName: string | undefined;

  constructor(network: Network) {
    super(network);
    this.inputs = new Set(network.roles?.inputs);
    this.initialValues = new InitialValues(network);
    const renamed = new Map(network.roles?.names);
    const ids = [...network.quantities.keys()];
    this.names = new Set([TIME, ...ids.filter((id) => !renamed.has(id))]);
    if (ids.includes(TIME) && !renamed.has(TIME)) renamed.set(TIME, "t_");
    for (const [id, name] of renamed) this.ownNames.set(id, claimName(name, this.names));

    const changes = (quantity: Quantity) =>
      isState(quantity) || this.inputs.has(quantity.id) || (quantity.rule && this.usesTime(quantity.rule));
    const seeds = ids.filter((id) => changes(this.quantity(id)));
    this.varying = dependants(network, seeds, ({ rule, species }) => {
      if (rule) return namesIn(rule);
      return species && !species.isAmount ? [species.compartment] : [];
    });
    const quantityOf = (name: string) => this.variables.get(name)?.quantity;
    this.switches = new Switches({
      isState: (name) => {
        const quantity = quantityOf(name);
        return quantity !== undefined && this.hasEquation(quantity);
      },
      isInput: (name) => this.inputs.has(quantityOf(name)?.id ?? ""),
      nominal: (name) => {
        const value = this.nominal(name);
        return !(value instanceof InputError) && value.kind === "number" ? toDouble(value.value) : undefined;
      },
      names: this.names,
    });
  }

  nameOf(id: string): string {
    return this.ownNames.get(id) ?? id;
  }

  hasEquation(quantity: Quantity): boolean {
    return isState(quantity) && !this.inputs.has(quantity.id);
  }

  isSetByRule(name: string): boolean {
    return this.network.quantities.get(name)?.rule !== undefined;
  }

  nominal(name: string): Expression | InputError {
    return this.initialValues.attempt((this.variables.get(name) as Variable).initial);
  }

  /** The differential equations, by the names of the states. */
  equations(): Map<string, Expression> {
    for (const { species: id, reaction, place } of this.network.participations) {
      const { rule, rate, species } = this.quantity(id);
      if ((rule || rate) && !species?.isBoundary) {
        throw invalidAt(place, `both a rule and the reaction ${reaction} set ${id}; make it a boundary species`);
      }
    }
    for (const quantity of this.network.quantities.values()) if (this.hasEquation(quantity)) this.value(quantity.id);
    const states = [...this.variables].filter(([, { quantity }]) => quantity && this.hasEquation(quantity));
    return new Map(
      states.map(([name, { quantity, isAmount }]) => {
        const state = quantity as Quantity;
        return [name, buildAt(state.place, () => this.rightSide(state, isAmount))];
      }),
    );
  }

  private rightSide(state: Quantity, isAmount = false): Expression {
    const { id, rate, species, place } = state;
    if (rate || !species) return this.rateOf(id, place);
    return this.reactionRate(state, isAmount || species.isAmount ? [] : [power(this.value(species.compartment), -1)]);
  }

  protected resolve(quantity: Quantity): Expression {
    const { id, kind, place, rule, rate, species, initial } = quantity;
    this.used.add(id);
    const own = (name: string, variable: Partial<Variable> = {}) => {
      this.variables.set(name, { quantity, initial: nameFormula(id, place), ...variable });
      return symbol(name);
    };
    if (this.inputs.has(id) || rate) return own(this.nameOf(id));
    if (rule) return this.expression(rule);
    // A generic value cannot stand for it: x/k is 0 where k is infinite.
    if (quantity.isNotFinite && !isState(quantity)) {
      throw unsupportedAt(place, `the ${kind} ${id} is INF or NaN, but the model uses it; give it a finite value`);
    }
    // Where the volume changes, the state is the amount. Its equation does not need the derivative of the volume.
    if (species && !species.isAmount && this.varying.has(species.compartment)) {
      const factors = [id, species.compartment].map((factor) => nameFormula(factor, place));
      const name = claimName(`${this.nameOf(id)}_amount`, this.names);
      const amount = own(name, { isAmount: true, initial: operatorFormula("times", factors, place) });
      return divide(amount, this.value(species.compartment));
    }
    if (isState(quantity) || !initial || !(quantity.isAssigned || kind === "stoichiometry"))
      return own(this.nameOf(id));
    if (this.usesTime(initial) || namesIn(initial).some((name) => this.varying.has(name))) {
      this.detached.add(this.nameOf(id));
      return own(this.nameOf(id));
    }
    if (kind === "stoichiometry") return this.expression(initial);
    // An initial assignment of a plain number is only a nominal value, so the constant stays a parameter.
    const value = namesIn(initial).length > 0 ? this.expression(initial) : undefined;
    if (!value || symbolsOf([value]).length === 0) return own(this.nameOf(id));
    this.replaced.add(this.nameOf(id));
    return value;
  }

  /** Function bodies should not use time, but some do. */
  private usesTime(formula: Formula): boolean {
    const formulas = new Set([formula]);
    for (const part of formulas) {
      for (const inner of partsOf(part)) {
        if (inner.kind === "operator" && (inner.name === "time" || inner.name === "rateOf")) return true;
        const lambda = inner.kind === "call" && this.network.functions.get(inner.name);
        if (typeof lambda === "object") formulas.add(lambda.body);
      }
    }
    return false;
  }

  protected time(): Expression {
    return symbol(TIME);
  }

  protected pi(): Expression {
    this.piName ??= claimName("pi", this.names);
    this.variables.set(this.piName, { initial: operatorFormula("pi", [], { line: 1, column: 1 }) });
    return symbol(this.piName);
  }
}
