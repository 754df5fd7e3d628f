import type { Place } from "../../errors.ts";
import { divide, number, product, subtract, sum, ZERO } from "../../model/expression.ts";
import { buildAt, invalidAt, unsupportedAt } from "../../model/parse.ts";
import type { Expression } from "../../model/types.ts";
import { ALWAYS, and, without } from "./condition.ts";
import type { Formula } from "./formula.ts";
import type { Network, Participation, Quantity, Species } from "./network.ts";
import { asNumber, asTruth, OPERATORS, type Value } from "./operators.ts";
import type { Switches, Truth } from "./switches.ts";

/** Counted through rules and function calls, and well within the stack. */
const MAX_FORMULA_DEPTH = 1000;
/** Functions that each call the next twice expand exponentially. */
const MAX_STEPS_IN_FUNCTIONS = 200_000;

type Application = Extract<Formula, { operands: unknown }>;
type Arguments = ReadonlyMap<string, Value>;

const NO_ARGUMENTS: Arguments = new Map();

/** Turns a network's formulas into expressions. A subclass says what a quantity stands for: a symbol, or a number. */
export abstract class Evaluator {
  protected readonly network: Network;
  /** Whether a piecewise formula leaves some times without a value. */
  hasGaps = false;
  private readonly participations = new Map<string, Participation[]>();
  private readonly results = new Map<string, Expression | "in progress">();
  private depth = 0;
  private stepsInFunctions = 0;

  abstract readonly switches: Switches;
  protected abstract resolve(quantity: Quantity): Expression;
  protected abstract time(): Expression;
  protected abstract pi(): Expression;

  constructor(network: Network) {
    this.network = network;
    for (const participation of network.participations) {
      const list = this.participations.get(participation.species) ?? [];
      this.participations.set(participation.species, list);
      list.push(participation);
    }
  }

  quantity(id: string): Quantity {
    return this.network.quantities.get(id) as Quantity;
  }

  /** What the id stands for in a formula. */
  value(id: string): Expression {
    const quantity = this.quantity(id);
    return this.once(id, quantity.place, () => this.resolve(quantity));
  }

  expression(formula: Formula): Expression {
    return asNumber(this.evaluate(formula, NO_ARGUMENTS), this.switches);
  }

  /** 1 where the condition holds, and 0 elsewhere, also at the very instant at which it changes. */
  trigger(formula: Formula): Expression {
    const { switches } = this;
    const truth = () => asTruth(this.evaluate(formula, NO_ARGUMENTS), switches, "<trigger>");
    return buildAt(formula.place, () => switches.indicator(switches.withInstants(truth)));
  }

  /** The rate at which reactions change a species' amount, times `scale`. Each term is scaled, so that volumes cancel. */
  protected reactionRate({ id, species }: Quantity, scale: readonly Expression[]): Expression {
    const { isBoundary, isConstant, conversionFactor } = species as Species;
    if (isBoundary || isConstant) return ZERO;
    return sum(
      (this.participations.get(id) ?? []).map(({ sign, stoichiometry, reaction }) =>
        product([
          number(sign),
          this.expression(stoichiometry),
          ...(conversionFactor ? [this.expression(conversionFactor)] : []),
          this.value(reaction),
          ...scale,
        ]),
      ),
    );
  }

  /** The derivative of `value(id)`. */
  protected rateOf(id: string, place: Place): Expression {
    const quantity = this.quantity(id);
    const { rule, rate, species } = quantity;
    if (rule) throw unsupportedAt(place, `rateOf is not supported for ${id}, which an assignment rule sets`);
    return this.once(`the rate of ${id}`, place, () => {
      if (rate) return this.expression(rate);
      if (!species) return ZERO;
      if (species.isAmount) return this.reactionRate(quantity, []);
      const dilution = product([this.value(id), this.rateOf(species.compartment, place)]);
      return divide(subtract(this.reactionRate(quantity, []), dilution), this.value(species.compartment));
    });
  }

  private once(name: string, place: Place, compute: () => Expression): Expression {
    const earlier = this.results.get(name);
    if (earlier === "in progress") throw invalidAt(place, `${name} is defined in terms of itself`);
    if (earlier) return earlier;
    this.results.set(name, "in progress");
    try {
      const result = buildAt(place, compute);
      this.results.set(name, result);
      return result;
    } catch (error) {
      this.results.delete(name);
      throw error;
    }
  }

  private evaluate(formula: Formula, given: Arguments): Value {
    if (formula.kind === "number") return number(formula.value);
    const { place } = formula;
    if (given !== NO_ARGUMENTS && ++this.stepsInFunctions > MAX_STEPS_IN_FUNCTIONS) {
      throw unsupportedAt(place, `function calls expand past the limit of ${MAX_STEPS_IN_FUNCTIONS} operations`);
    }
    if (this.depth >= MAX_FORMULA_DEPTH) {
      throw unsupportedAt(place, `formulas, rules and functions nest deeper than the limit of ${MAX_FORMULA_DEPTH}`);
    }
    this.depth++;
    try {
      if (formula.kind === "name") return given.get(formula.name) ?? this.value(formula.name);
      return formula.kind === "call" ? this.call(formula, given) : this.apply(formula, given);
    } finally {
      this.depth--;
    }
  }

  private call({ name, operands, place }: Application, given: Arguments): Value {
    const lambda = this.network.functions.get(name);
    if (typeof lambda !== "object") throw unsupportedAt(place, `the function ${name} ${lambda}`);
    const values = operands.map((operand, index) => [lambda.parameters[index], this.evaluate(operand, given)] as const);
    return this.evaluate(lambda.body, new Map(values));
  }

  private apply(formula: Application, given: Arguments): Value {
    const { name, operands, place } = formula;
    if (name === "time") return this.time();
    if (name === "pi") return this.pi();
    if (name === "piecewise") return buildAt(place, () => this.piecewise(operands, given));
    const operator = OPERATORS.get(name);
    if (operator) {
      const values = operands.map((operand) => this.evaluate(operand, given));
      return buildAt(place, () => operator.apply(values, this.switches, `<${name}>`));
    }
    const [target] = operands;
    if (target.kind === "name" && !given.has(target.name)) return this.rateOf(target.name, place);
    throw unsupportedAt(place, "rateOf is supported only for an id of the model");
  }

  /** A piece that never applies is not evaluated, since it may divide by zero. */
  private piecewise(operands: readonly Formula[], given: Arguments): Expression {
    const { switches } = this;
    const terms: Expression[] = [];
    let remaining: Truth = ALWAYS;
    for (let index = 0; index < operands.length && remaining.length > 0; index += 2) {
      const condition = operands.at(index + 1);
      const chosen: Truth = condition ? and(remaining, this.condition(condition, given)) : remaining;
      if (chosen.length === 0) continue;
      terms.push(product([asNumber(this.evaluate(operands[index], given), switches), switches.indicator(chosen)]));
      remaining = without(remaining, chosen);
    }
    this.hasGaps ||= remaining.length > 0;
    return sum(terms);
  }

  private condition(formula: Formula, given: Arguments): Truth {
    return asTruth(this.evaluate(formula, given), this.switches, "<piecewise>");
  }
}
