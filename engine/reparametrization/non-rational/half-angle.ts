import { QQ, rational } from "../../algebra/arithmetic/rational.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { AddedName } from "../../identifiability/non-rational/rewriter.ts";
import { call, substitute, symbolsOf } from "../../model/expression.ts";
import { fromRationalFunction, toRationalFunction } from "../../model/rational.ts";
import type { Expression } from "../../model/types.ts";

/** A rational expression in the tangents of half angles, written as A(cos) + sin*B(cos) for each angle. */
export function withSinesAndCosines(expression: Expression, added: readonly AddedName[]): Expression {
  const names = new Set(symbolsOf([expression]));
  const tangents = added.flatMap(({ name, angle }) => (angle && names.has(name) ? { name, angle } : []));
  if (tangents.length === 0) return expression;
  const calls = new Map<string, Expression>();
  let f = toRationalFunction(expression);
  for (const { name, angle } of tangents) {
    calls.set(`#sin ${name}`, call("sin", angle)).set(`#cos ${name}`, call("cos", angle));
    const [tangent, sine, cosine] = [name, `#sin ${name}`, `#cos ${name}`].map((v) => RationalFunction.variable(QQ, v));
    const one = RationalFunction.constant(QQ, QQ.one);
    const square = new Map([[name, one.sub(cosine).div(one.add(cosine))]]);
    const even = f.add(f.substitute(new Map([[name, tangent.neg()]]))).scale(rational(1, 2));
    const [a, b] = [even, f.sub(even).div(tangent)].map((part) => inSquare(part, name).substitute(square));
    f = a.add(b.mul(sine).div(one.add(cosine)));
  }
  return substitute([fromRationalFunction(f, [...calls.keys()])], calls)[0];
}

/** g with f(x) = g(x^2), for an even f. */
function inSquare({ numerator, denominator }: RationalFunction, name: string): RationalFunction {
  const halve = (polynomial: Polynomial) => {
    const coefficients = polynomial.coefficientsIn(name).filter((_, exponent) => exponent % 2 === 0);
    return Polynomial.fromCoefficients(QQ, name, coefficients);
  };
  return RationalFunction.of(halve(numerator), halve(denominator));
}
