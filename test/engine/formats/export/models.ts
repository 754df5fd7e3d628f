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

/** Models with jumps, again with all their nominal values. */
export const STEPWISE = {
  experiments: `known: D\ninputs: u\nunknown inputs: w
    lambda' = -ka*lambda; body' = ka*lambda - CL/V*body + u + w; y = body/V; β = lambda
    D = 100; F = 0.5; ka = 1.2; CL = 3; V = 10; V2 = 7; w = 0.1; b0 = 4; lag = 1.5
    experiment oral:
      start: -2
      u = 1 + sin(t)
      lambda(0) = F*D
      body(0) = b0
      at lag: lambda = lambda + F*D, ka = 2*ka
      at 5: u = body
      observe: y
    experiment infusion:
      rest: u = 1, w = 0
      u = 20
      V = V2
      lambda(0) = 1
      body(0) = 0
      steady: β`,
  "a switch on time": `x' = a*pulse + n/10 - k*x; y = x; a = 50; k = 0.3; tau = 3; x(0) = 0
    switch pulse: t >= tau and t < tau + 1
    switch n: floor(t/4)`,
  regimes: `x' = -k*x + low/10; y = x; k = 0.7; x(0) = 3
    switch low: x < 2
    when x < 1: x = x + 2, k = k/2
    when x > 1, also at the start: x = x + 1`,
};
