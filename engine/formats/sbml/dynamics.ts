import { InputError } from "../../errors.ts";
import { divide, power, symbol, symbolsOf } from "../../model/expression.ts";
import { claimName } from "../../model/model.ts";
import { buildAt, invalidAt, unsupportedAt } from "../../model/parse.ts";
import { toDouble } from "../../model/simulation/floating.ts";
import type { Expression } from "../../model/types.ts";
import { Evaluator } from "./evaluator.ts";
import { type Formula, nameFormula, namesIn, operatorFormula, partsOf } from "./formula.ts";
import { InitialValues } from "./initial-values.ts";
import { dependants, eventTargets, isState, type Network, type Quantity } from "./network.ts";
import { Switches, TIME } from "./switches.ts";

/** A name in the equations. */
export interface Variable {
  /** Absent for pi. */
  readonly quantity?: Quantity;
  /** The amount of a species whose id stands for its concentration. */
  readonly isAmount?: boolean;
  readonly initial: Formula;
}

export type OwnVariable = Variable & { readonly quantity: Quantity };

/** A generic value cannot stand for INF or NaN: x/k is 0 where k is infinite. */
export function refuseInfinite(quantity: Quantity): Quantity {
  const { kind, id, place, isNotFinite } = quantity;
  if (!isNotFinite) return quantity;
  throw unsupportedAt(place, `the ${kind} ${id} is INF or NaN, but the model uses it; give it a finite value`);
}

/** What the equations must allow for, beyond the network itself. */
export interface Use {
  /** The network in each condition, if its constants differ between them. */
  readonly conditions?: () => readonly Network[];
  /** No simulation starts before this time. The default is 0. */
  readonly earliest?: number;
  /** Given for stated experiments: the ids that they change after the start. */
  readonly changed?: Iterable<string>;
}

/** The network at any time, in terms of its states, parameters and inputs. */
export class Dynamics extends Evaluator {
  readonly switches: Switches;
  readonly names: Set<string>;
  readonly variables = new Map<string, Variable>();
  /** The ids that events or experiments change after the start. */
  readonly changed: ReadonlySet<string>;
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
  private readonly variableNames = new Map<string, string>();
  private piName: string | undefined;

  constructor(network: Network, { conditions, earliest = 0, changed }: Use = {}) {
    super(network);
    this.changed = new Set([...eventTargets(network), ...(changed ?? [])]);
    this.inputs = new Set(network.roles?.inputs);
    this.initialValues = new InitialValues(network);
    const renamed = new Map(network.roles?.names);
    const ids = [...network.quantities.keys()];
    this.names = new Set([TIME, ...ids.filter((id) => !renamed.has(id))]);
    if (ids.includes(TIME) && !renamed.has(TIME)) renamed.set(TIME, "t_");
    for (const [id, name] of renamed) this.ownNames.set(id, claimName(name, this.names));

    const changes = (quantity: Quantity) =>
      isState(quantity) || this.inputs.has(quantity.id) || (quantity.rule && this.usesTime(quantity.rule));
    const seeds = ids.filter((id) => this.changed.has(id) || changes(this.quantity(id)));
    this.varying = dependants(network, seeds, ({ rule, species }) => {
      if (rule) return namesIn(rule);
      return species && !species.isAmount ? [species.compartment] : [];
    });
    let starts: InitialValues[] | undefined;
    const isStated = changed !== undefined;
    this.switches = new Switches({
      isState: (name) => {
        const quantity = this.variables.get(name)?.quantity;
        return quantity !== undefined && (this.hasEquation(quantity) || (!isStated && this.changed.has(quantity.id)));
      },
      isInput: (name) => this.isInput(name),
      nominals: (name) => {
        starts ??= conditions?.().map((condition) => new InitialValues(condition)) ?? [this.initialValues];
        return starts.map((start) => this.nominalNumber(name, start));
      },
      names: this.names,
      earliest,
      isStated,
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

  nominalNumber(name: string, start = this.initialValues): number | undefined {
    const value = start.attempt((this.variables.get(name) as Variable).initial);
    return !(value instanceof InputError) && value.kind === "number" ? toDouble(value.value) : undefined;
  }

  /** The name in the equations that holds the value of an id with no rule, or its amount. */
  variableOf(id: string): string | undefined {
    this.value(id);
    return this.variableNames.get(id);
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

  protected isInput(name: string): boolean {
    return this.inputs.has(this.variables.get(name)?.quantity?.id ?? "");
  }

  protected resolve(quantity: Quantity): Expression {
    const { id, place, rule, rate, species } = quantity;
    this.used.add(id);
    const name = this.nameOf(id);
    const variable = { quantity, initial: nameFormula(id, place) };
    if (this.inputs.has(id) || rate) return this.declare(name, variable);
    if (rule) return this.expression(rule);
    const held = (as: string, what: OwnVariable) =>
      isState(quantity) ? this.declare(as, what) : this.constant(as, what);
    if (!species || species.isAmount || !this.varying.has(species.compartment)) return held(name, variable);
    // Where the volume changes, the state is the amount. Its equation does not need the derivative of the volume.
    const initial = operatorFormula("times", [variable.initial, nameFormula(species.compartment, place)], place);
    const amount = held(claimName(`${name}_amount`, this.names), { quantity, isAmount: true, initial });
    return divide(amount, this.value(species.compartment));
  }

  protected declare(name: string, variable: OwnVariable): Expression {
    this.variables.set(name, variable);
    this.variableNames.set(variable.quantity.id, name);
    return symbol(name);
  }

  /** What stands in the equations for a quantity with neither a rule nor a rate. */
  protected constant(name: string, variable: OwnVariable): Expression {
    const { id, kind, initial, isAssigned } = refuseInfinite(variable.quantity);
    const isFormula = initial && (isAssigned || kind === "stoichiometry");
    if (!isFormula || variable.isAmount || this.changed.has(id)) return this.declare(name, variable);
    if (this.usesTime(initial) || namesIn(initial).some((used) => this.varying.has(used))) {
      this.detached.add(name);
      return this.declare(name, variable);
    }
    if (kind === "stoichiometry") return this.expression(initial);
    // An initial assignment of a plain number is only a nominal value, so the constant stays a parameter.
    const value = namesIn(initial).length > 0 ? this.expression(initial) : undefined;
    if (!value || symbolsOf([value]).length === 0) return this.declare(name, variable);
    this.replaced.add(name);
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

  pi(): Expression {
    this.piName ??= claimName("pi", this.names);
    this.variables.set(this.piName, { initial: operatorFormula("pi", [], { line: 1, column: 1 }) });
    return symbol(this.piName);
  }
}
