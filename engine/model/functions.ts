import { rational } from "../algebra/arithmetic/rational.ts";
import { call, divide, negate, number, ONE, power, realPower, subtract, sum } from "./expression.ts";
import type { Expression } from "./types.ts";

type Builder = (...operands: Expression[]) => Expression;

const exp: Builder = (x) => call("exp", x);
const log: Builder = (x) => call("log", x);
const sin: Builder = (x) => call("sin", x);
const cos: Builder = (x) => call("cos", x);
const sqrt: Builder = (x) => realPower(x, number(rational(1n, 2n)));
const sinh: Builder = (x) => divide(subtract(exp(x), power(exp(x), -1)), number(2));
const cosh: Builder = (x) => divide(sum([exp(x), power(exp(x), -1)]), number(2));
const tanh: Builder = (x) => divide(subtract(power(exp(x), 2), ONE), sum([power(exp(x), 2), ONE]));

/** The functions that can be written in exp, log, sin, cos and powers. A builder's `length` is its arity. */
export const FUNCTIONS: ReadonlyMap<string, Builder> = new Map<string, Builder>([
  ["exp", exp],
  ["log", log],
  ["ln", log],
  ["log10", (x) => divide(log(x), log(number(10)))],
  ["log2", (x) => divide(log(x), log(number(2)))],
  ["sqrt", sqrt],
  ["cbrt", (x) => realPower(x, number(rational(1n, 3n)))],
  ["pow", (x, y) => realPower(x, y)],
  ["power", (x, y) => realPower(x, y)],
  ["sin", sin],
  ["cos", cos],
  ["tan", (x) => divide(sin(x), cos(x))],
  ["cot", (x) => divide(cos(x), sin(x))],
  ["sec", (x) => power(cos(x), -1)],
  ["csc", (x) => power(sin(x), -1)],
  ["sinh", sinh],
  ["cosh", cosh],
  ["tanh", tanh],
  ["coth", (x) => power(tanh(x), -1)],
  ["sech", (x) => power(cosh(x), -1)],
  ["csch", (x) => power(sinh(x), -1)],
  ["asinh", (x) => log(sum([x, sqrt(sum([power(x, 2), ONE]))]))],
  ["acosh", (x) => log(sum([x, sqrt(subtract(power(x, 2), ONE))]))],
  ["atanh", (x) => divide(log(divide(sum([ONE, x]), sum([ONE, negate(x)]))), number(2))],
]);
