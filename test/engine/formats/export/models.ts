import { SEIR, SEIR_VALUES } from "../../../support/results.ts";

const chain = Array.from({ length: 60 }, (_, k) => `let f${k + 1} = (f${k} + x)/(2 + f${k}^2)`);

/** Each has all its nominal values. */
export const MODELS = {
  epidemic: SEIR + SEIR_VALUES,
  dosing: `inputs: u\nknown: V
    x1' = -ka*x1 + F*u; x2' = ka*x1 - ke*x2; y = x2/V
    ka = 0.8; ke = 1/3; F = 2.5e-7; V = 1e-6; u = 2; x1(0) = 0; x2(0) = -1e-6`,
  forced: `x' = 1/3 + a*sin(2*t) - x^n/(1 + sqrt(x)) - log(1 + x)*exp(-x)*cos(x) + x^(-1/3); y = 2^-x
    a = 0.25; n = 1.5; x(0) = 1`,
  "reserved names": `known: end
    lambda' = -β*lambda + beta*np*pi; __proto__' = end*lambda - state*__proto__ - x₁*x1*µ*известно*exp
    time = lambda + __proto__; function = known_x*__proto__
    β = 1; beta = 0.5; np = 2; pi = 3; end = 0.7; state = 0.2; x₁ = 0.1; x1 = 0.3; µ = 2; известно = 3; exp = 0.5
    known_x = 2; lambda(0) = 1; __proto__(0) = 2`,
  "shared subexpressions": `let f0 = w1*x\n${chain.join("\n")}\nx' = f60 - x; y = f30; w1 = 0.5; x(0) = 1`,
};
