// The operators of SBML's MathML, in terms of the expression graph and of switches.
import { InputError } from "../../errors.ts";
import {
  call,
  divide,
  negate,
  number,
  ONE,
  power,
  product,
  realPower,
  subtract,
  sum,
  symbolsOf,
  ZERO,
} from "../../model/expression.ts";
import { FUNCTIONS } from "../../model/functions.ts";
import { fromDouble } from "../../model/simulation/floating.ts";
import { evaluateNumerically } from "../../model/simulation/program.ts";
import type { Expression, StepFunction } from "../../model/types.ts";
import { ALWAYS, and, NEVER, not, or, xor } from "./condition.ts";
import type { Switches, Truth } from "./switches.ts";

export type Value = Expression | Truth;

interface Operator {
  /** The least and the most operands. */
  readonly arity: readonly [number, number];
  apply(operands: readonly Value[], switches: Switches, element: string): Value;
}

const E = call("exp", ONE);
/** The value that SBML level 3 prescribes. */
const AVOGADRO = number(602214179n * 10n ** 15n);
const ANY = [0, Infinity] as const;

export function asNumber(value: Value, switches: Switches): Expression {
  return "kind" in value ? value : switches.indicator(value);
}

export function asTruth(value: Value, switches: Switches, element: string): Truth {
  return "kind" in value ? not(switches.compare(value, "=", ZERO, element)) : value;
}

function numeric(
  arity: Operator["arity"],
  apply: (operands: Expression[], switches: Switches, element: string) => Value,
): Operator {
  return {
    arity,
    apply: (operands, switches, element) =>
      apply(
        operands.map((operand) => asNumber(operand, switches)),
        switches,
        element,
      ),
  };
}

function logical(arity: Operator["arity"], apply: (operands: Truth[]) => Truth): Operator {
  return {
    arity,
    apply: (operands, switches, element) => apply(operands.map((operand) => asTruth(operand, switches, element))),
  };
}

/** A chain such as a < b < c. */
function relation(kind: ">" | "=", { swapped = false, negated = false } = {}): Operator {
  return numeric([1, Infinity], (operands, switches, element) =>
    operands
      .slice(1)
      .map((right, index) => (swapped ? [right, operands[index]] : [operands[index], right]))
      .map(([left, right]) => switches.compare(left, kind, right, element))
      .map((truth) => (negated ? not(truth) : truth))
      .reduce<Truth>(and, ALWAYS),
  );
}

function choose(truth: Truth, ifSo: Expression, ifNot: Expression, switches: Switches): Expression {
  return sum([product([switches.indicator(truth), ifSo]), product([switches.indicator(not(truth)), ifNot])]);
}

function extreme(isMaximum: boolean): Operator {
  return numeric([1, Infinity], (operands, switches, element) =>
    operands.reduce((a, b) => {
      const isGreater = switches.compare(a, ">", b, element);
      return isMaximum ? choose(isGreater, a, b, switches) : choose(isGreater, b, a, switches);
    }),
  );
}

const stepwise = (kind: StepFunction) =>
  numeric([1, 1], ([x], switches, element) => switches.stepwise(kind, x, element));

const quotient = ([a, b]: Expression[], switches: Switches, element: string) =>
  switches.stepwise("trunc", divide(a, b), element);

/** The graph has no node for the inverse trigonometric functions, so they can be taken of numbers alone. */
const ofNumber = (evaluate: (value: number) => number) =>
  numeric([1, 1], ([x], _, element) => {
    const [name] = symbolsOf([x]);
    if (name !== undefined) throw new InputError("unsupported", `${element} of a variable (${name}) is not supported`);
    const value = evaluate(evaluateNumerically([x], new Map())[0]);
    if (Number.isFinite(value)) return number(fromDouble(value));
    throw new InputError("unsupported", `${element} has no real value here`);
  });

const notFinite = numeric([0, 0], (_operands, _switches, element) => {
  throw new InputError("unsupported", `${element} is not supported, as it is not a finite number`);
});

function elementary(name: string, inner = (x: Expression) => x): Operator {
  const build = FUNCTIONS.get(name) as (x: Expression) => Expression;
  return numeric([1, 1], ([x]) => build(inner(x)));
}

const reciprocal = (x: Expression) => power(x, -1);

const SAME_NAME = [
  "exp",
  "ln",
  "sin",
  "cos",
  "tan",
  "sec",
  "csc",
  "cot",
  "sinh",
  "cosh",
  "tanh",
  "sech",
  "csch",
  "coth",
];

/** All but `piecewise`, `rateOf`, `time` and `pi`, which need more than their operands' values. */
export const OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ...SAME_NAME.map((name) => [name, elementary(name)] as const),
  ...Object.entries({
    plus: numeric(ANY, sum),
    times: numeric(ANY, product),
    minus: numeric([1, 2], ([a, b]) => (b ? subtract(a, b) : negate(a))),
    divide: numeric([2, 2], ([a, b]) => divide(a, b)),
    power: numeric([2, 2], ([base, exponent]) => (base === E ? call("exp", exponent) : realPower(base, exponent))),
    root: numeric([2, 2], ([degree, x]) => realPower(x, reciprocal(degree))),
    log: numeric([2, 2], ([base, x]) => (base === E ? call("log", x) : divide(call("log", x), call("log", base)))),
    arcsinh: elementary("asinh"),
    arccosh: elementary("acosh"),
    arctanh: elementary("atanh"),
    arccsch: elementary("asinh", reciprocal),
    arcsech: elementary("acosh", reciprocal),
    arccoth: elementary("atanh", reciprocal),
    arcsin: ofNumber(Math.asin),
    arccos: ofNumber(Math.acos),
    arctan: ofNumber(Math.atan),
    arccsc: ofNumber((x) => Math.asin(1 / x)),
    arcsec: ofNumber((x) => Math.acos(1 / x)),
    arccot: ofNumber((x) => Math.atan(1 / x)),

    exponentiale: numeric([0, 0], () => E),
    avogadro: numeric([0, 0], () => AVOGADRO),
    infinity: notFinite,
    notanumber: notFinite,

    abs: numeric([1, 1], ([x], switches, element) =>
      choose(switches.compare(ZERO, ">", x, element), negate(x), x, switches),
    ),
    max: extreme(true),
    min: extreme(false),
    floor: stepwise("floor"),
    ceiling: stepwise("ceiling"),
    factorial: stepwise("factorial"),
    quotient: numeric([2, 2], quotient),
    rem: numeric([2, 2], ([a, b], switches, element) => subtract(a, product([b, quotient([a, b], switches, element)]))),

    gt: relation(">"),
    lt: relation(">", { swapped: true }),
    geq: relation(">", { swapped: true, negated: true }),
    leq: relation(">", { negated: true }),
    eq: relation("="),
    neq: relation("=", { negated: true }),
    true: logical([0, 0], () => ALWAYS),
    false: logical([0, 0], () => NEVER),
    not: logical([1, 1], ([a]) => not(a)),
    and: logical(ANY, (operands) => operands.reduce<Truth>(and, ALWAYS)),
    or: logical(ANY, (operands) => operands.reduce<Truth>(or, NEVER)),
    xor: logical(ANY, (operands) => operands.reduce<Truth>(xor, NEVER)),
    implies: logical([2, 2], ([a, b]) => or(not(a), b)),
  }),
]);
