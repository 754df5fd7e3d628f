import { modelFromJson } from "../../../../engine/model/json.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";
import { inlineExecutor } from "../../../../engine/pipeline/inline-executor.ts";
import { witnessDescent } from "../../../../engine/reparametrization/witness/descent.ts";

/** Equations and generators are separated by semicolons. A generator without `=` is a kept parameter; `u` is an input. */
export function problem(equations, generators, degree) {
  const pairs = (text) => text.split(";").map((part) => part.split("=").map((side) => side.trim()));
  const sides = pairs(equations);
  const names = sides.flatMap(([left, right]) => [left.replace("'", ""), ...parseRationalFunction(right).variables]);
  return {
    model: modelFromJson({
      states: Object.fromEntries(
        sides.filter(([left]) => left.endsWith("'")).map(([left, right]) => [left.slice(0, -1), right]),
      ),
      outputs: Object.fromEntries(sides.filter(([left]) => !left.endsWith("'"))),
      inputs: names.includes("u") ? ["u"] : [],
      known: [],
    }),
    generators: new Map(pairs(generators).map(([name, formula = name]) => [name, parseRationalFunction(formula)])),
    degree,
    reserved: [...new Set(names)],
    seed: 1,
  };
}

export function descend(given, { executor = inlineExecutor(), bounded = false } = {}) {
  return witnessDescent(given, executor, () => {}, { bounded });
}

const SWAP = "h1 = a + b; h2 = a*b";

export const PAPER = {
  cubic: problem("x' = c*(c^2*x + 1)/3; y = -x^3", "h = c^3", 3),
  "ultraquadric-1": problem("x1' = x2^3/(2*x1); x2' = (c*x1 + x2)/(3*x2^2); y = x1^2", "h = c^2", 2),
  "ultraquadric-2": problem("x1' = c*x2; x2' = x3 + c; x3' = c*x1; y = c^2 + x1^2", "h = c^2", 2),
  seir: problem(
    "S' = -b*S*I/N; E' = b*S*I/N - nu*E; I' = nu*E - a*I; y1 = I; y2 = N",
    "N; b; h1 = a + nu; h2 = a*nu",
    2,
  ),
  bilinear: problem(
    "x1' = -p1*x1 + u; x2' = -p3*x2 + p4*u; x3' = -(p1 + p3)*x3 + (p4*x1 + x2)*u; y = x3",
    "h1 = p1*p3; h2 = p4; h3 = p1 + p3",
    2,
  ),
};

/** Each with the kind of its component. */
export const SOLVABLE = {
  "two decays": [problem("x1' = -a*x1; x2' = -b*x2; y = x1 + x2", SWAP, 2), "linear"],
  "logistic growth": [
    problem(
      "x1' = a*x1*(1 - x1 - x2); x2' = b*x2*(1 - x1 - x2); x3' = x1*x2 - k*x3^2; y = x1 + x2 + x3",
      `${SWAP}; k`,
      2,
    ),
    "linear",
  ],
  "bent states": [problem("x1' = -a*x1; x2' = -b*x2 + (b - 2*a)*x1^2; y = x1 + x2 - x1^2", SWAP, 2), "graph"],
  "a known volume": [
    problem("x1' = -ka*x1 + F*u; x2' = ka*x1 - ke*x2; y = x2/V", "V; h1 = ka + ke; h2 = ka*ke; h3 = F*ka", 2),
    "linear",
  ],
  feedthrough: [problem("x1' = -a*x1 + u; x2' = -b*x2 + x1; y = c*x2 + d^2*u", `${SWAP}; c; h3 = d^2`, 4), "linear"],
  "an input in a denominator": [problem("x' = -k*x; y = a*x/(u + x^2)", "k; h = a^2", 2), "linear"],
  "a saturating output": [problem("x1' = -a*x1; x2' = -b*x2; y = (x1 + x2)/(K + x1 + x2)", `${SWAP}; K`, 2), "linear"],
  "a conic": [problem("x' = (1 + x^2)/(2*b); y = 2*x/(1 + x^2)", "h = b^2", 2), "quadric"],
  "a driven conic": [
    problem("w' = -k*w; x' = w*(1 + x^2)/(2*b); y1 = 2*x/(1 + x^2); y2 = w", "k; h = b^2", 2),
    "quadric",
  ],
  // Both are z' = 1 + z^4; y1 = z^2 with z = c + 1/x.
  "a cubic hypercircle": [
    problem("x' = -x^2*(1 + (c + 1/x)^4); y1 = (c + 1/x)^2; y2 = c^3", "h = c^3", 3),
    "hypercircle",
  ],
  "a quartic hypercircle": [
    problem("x' = -x^2*(1 + (c + 1/x)^4); y1 = (c + 1/x)^2; y2 = c^4", "h = c^4", 4),
    "hypercircle",
  ],
  "a hidden sum": [problem("x1' = -a*x1; x2' = -b*x2; x3' = -b*x3; y = x1 + x2 + x3", SWAP, 2), "linear"],
  "a hidden product": [problem("x1' = -a*x1; x2' = x2; x3' = -(b + 1)*x3; y = x1 + x2*x3", SWAP, 2), "linear"],
};
