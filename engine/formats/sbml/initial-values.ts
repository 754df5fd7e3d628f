import { InputError } from "../../errors.ts";
import { number, ZERO } from "../../model/expression.ts";
import { unsupportedAt } from "../../model/parse.ts";
import { fromDouble } from "../../model/simulation/floating.ts";
import { evaluateNumerically } from "../../model/simulation/program.ts";
import type { Expression } from "../../model/types.ts";
import { Evaluator } from "./evaluator.ts";
import type { Formula } from "./formula.ts";
import type { Quantity } from "./network.ts";
import { onConstantsAlone, Switches } from "./switches.ts";

/** Longer fractions are rounded, or chains of assignments would make them huge. */
const LARGEST_EXACT = 10n ** 20n;

/** The network at time 0, where everything is a number. */
export class InitialValues extends Evaluator {
  readonly switches = new Switches(onConstantsAlone(() => undefined));
  private readonly failures = new Map<string, InputError>();

  /** The formula's value as a number node, or the reason why it has none. */
  attempt(formula: Formula): Expression | InputError {
    try {
      return rounded(this.expression(formula));
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }

  protected resolve({ id, rule, initial, place }: Quantity): Expression {
    const formula = rule ?? initial;
    const result =
      this.failures.get(id) ?? (formula ? this.attempt(formula) : unsupportedAt(place, `${id} has no value`));
    if (!(result instanceof InputError)) return result;
    this.failures.set(id, result);
    throw result;
  }

  protected time(): Expression {
    return ZERO;
  }

  protected pi(): Expression {
    return number(fromDouble(Math.PI));
  }
}

function rounded(constant: Expression): Expression {
  if (constant.kind === "number") {
    const { num, den } = constant.value;
    if (den < LARGEST_EXACT && num < LARGEST_EXACT && -num < LARGEST_EXACT) return constant;
  }
  const [value] = evaluateNumerically([constant], new Map());
  if (Number.isFinite(value)) return number(fromDouble(value));
  throw new InputError("unsupported", "the value is not a finite number");
}
