import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DivisionByZero } from "../../../engine/algebra/arithmetic/field.ts";
import { QQ, rational } from "../../../engine/algebra/arithmetic/rational.ts";
import {
  differentiate,
  divide,
  evaluate,
  isRational,
  number,
  product,
  substitute,
  sum,
  symbol,
  topologicalOrder,
  ZERO,
} from "../../../engine/model/expression.ts";
import { modelFromJson, modelToJson } from "../../../engine/model/json.ts";
import { cutToOutputs, parametersOf } from "../../../engine/model/model.ts";
import { parseExpression } from "../../../engine/model/parse.ts";
import { formatExpression } from "../../../engine/model/print.ts";
import { formatRationalFunction, parseRationalFunction, toRationalFunction } from "../../../engine/model/rational.ts";

const point = new Map([
  ["a", rational(3, 7)],
  ["b", rational(-11, 5)],
  ["x", rational(13, 3)],
]);

/** Fully bracketed text with its value at the point, which is null at a pole. */
const sample = fc
  .letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...point.keys()).map((name) => ({ text: name, value: point.get(name) })),
      fc.integer({ min: 0, max: 30 }).map((n) => ({ text: `${n / 10}`, value: rational(n, 10) })),
      { arbitrary: tie("binary"), weight: 8 },
      tie("power"),
    ),
    binary: fc
      .tuple(tie("any"), fc.constantFrom(["+", "add"], ["-", "sub"], ["*", "mul"], ["/", "div"]), tie("any"))
      .map(([left, [sign, method], right]) => ({
        text: `(${left.text})${sign}(${right.text})`,
        value:
          left.value && right.value && !(sign === "/" && QQ.isZero(right.value))
            ? QQ[method](left.value, right.value)
            : null,
      })),
    power: fc.tuple(tie("any"), fc.integer({ min: -2, max: 2 })).map(([base, exponent]) => ({
      text: `(${base.text})^${exponent}`,
      value: base.value && !QQ.isZero(base.value) ? QQ.pow(base.value, exponent) : null,
    })),
  }))
  .any.filter(({ value }) => value !== null);

const forAll = (check) => fc.assert(fc.property(sample, check), { seed: 1, numRuns: 400 });
const valueAt = (text) => evaluate([parseExpression(text)], QQ, point)[0];

describe("builders and the printer", () => {
  test.each([
    ["-(k01 + k21)*x1 + k12*x2 + u", "-(k01 + k21)*x1 + k12*x2 + u"],
    ["0*a + 1*x*x/2 + x - x", "x^2/2"],
    ["a - (b - c)", "a - (b - c)"],
    ["a/b/c*d", "a*d/(b*c)"],
    ["(-x)^2 - x^-2 + -2^2", "x^2 - 1/x^2 - 4"],
    ["0.0023*x + 1e-9 + 6.022e23*y", "0.0023*x + 1e-9 + 6.022e23*y"],
    ["x^n^2 + (x^n)^2 + x^(1/2) + 2^-x + 4^1.5", "x^(n^2) + (x^n)^2 + sqrt(x) + 2^(-x) + 8"],
    ["exp(0) + log(1) + tan(x)", "1 + sin(x)/cos(x)"],
    ["y''*#h1 + y'", "y''*#h1 + y'"],
  ])("%s prints as %s", (text, expected) => {
    expect(formatExpression(parseExpression(text))).toBe(expected);
  });

  test("simplifying and printing keep the value", () => {
    forAll(({ text, value }) => {
      expect(valueAt(text)).toEqual(value);
      expect(valueAt(formatExpression(parseExpression(text)))).toEqual(value);
    });
  });

  test("the derivative of the graph is that of the rational function", () => {
    forAll(({ text }) => {
      const [derivative] = differentiate([parseExpression(text)], "x");
      expect(toRationalFunction(derivative).equals(parseRationalFunction(text).derivative("x"))).toBe(true);
    });
  });

  test("terms that are not rational follow the chain rule", () => {
    const roots = ["x^n", "a^x", "exp(a*x)", "log(x)", "cos(x^2)"].map((text) => parseExpression(text));
    expect(isRational(roots)).toBe(false);
    expect(differentiate(roots, "x").map((root) => formatExpression(root))).toEqual([
      "x^n*n/x",
      "a^x*log(a)",
      "exp(a*x)*a",
      "1/x",
      "-2*sin(x^2)*x",
    ]);
  });

  test("substituting 0 into a denominator throws", () => {
    expect(() => substitute([parseExpression("a/(a*x)+1/b")], new Map([["b", ZERO]]))).toThrow(DivisionByZero);
  });

  test("expressions that are no longer used are freed", () => {
    const script = `
      import { sum, symbol } from "./engine/model/expression.ts";
      const heaps = [];
      for (let round = 0; round < 8; round++) {
        for (let i = 0; i < 10000; i++) sum([symbol("a"), symbol("x" + round + "_" + i)]);
        for (let pass = 0; pass < 3; pass++) { await new Promise((done) => setTimeout(done, 5)); gc(); }
        heaps.push(process.memoryUsage().heapUsed);
      }
      console.log(heaps[7] - heaps[1]);`;
    const flags = ["--expose-gc", "--import", "tsx", "--input-type=module", "-e", script];
    expect(Number(execFileSync(process.execPath, flags, { encoding: "utf8" }))).toBeLessThan(5e6);
  });
});

describe("rational functions as answers", () => {
  test.each([
    "-b*z1*I/N",
    "b*z1*I/N - h2*I",
    "z2 - h1*I",
    "-h1*z2 - h2*z1",
    "a + nu",
    "(a + nu)*z1 + z2",
    "k*z2 - V*z1/(K + z1)",
    "V*z1/(K + z1)^2",
    "z2^3/(2*h*z1)",
    "(h*z1 + z2)/(3*z2^2)",
    "1 - z1",
    "(beta*z2 + gamma*z1)/(alpha*gamma)",
    "3*z1/10",
  ])("%s is written as it is", (text) => {
    expect(formatRationalFunction(parseRationalFunction(text), ["z1", "z2", "I"])).toBe(text);
  });

  test("the text reads back as the same function", () => {
    forAll(({ text }) => {
      const f = parseRationalFunction(text);
      expect(parseRationalFunction(formatRationalFunction(f)).equals(f)).toBe(true);
    });
  });
});

describe("models", () => {
  const modelOf = (rate) => ({
    states: new Map([["x", rate]]),
    outputs: new Map([["y", symbol("x")]]),
    inputs: [],
    known: [],
  });

  test("a graph that is exponential as a tree stays small as JSON", () => {
    let rate = symbol("x");
    for (let step = 0; step < 5000; step++) rate = divide(sum([rate, symbol("w1")]), sum([rate, number(2)]));
    const json = modelToJson(modelOf(rate));
    expect(JSON.stringify(json).length).toBeLessThan(300_000);
    expect(Object.hasOwn(json.definitions, "w1")).toBe(false);
    expect(modelFromJson(json).states.get("x") === rate).toBe(true);
  });

  test("a chain of sums takes linear space", () => {
    const chain = [symbol("x")];
    for (let step = 0; step < 5000; step++) chain.push(sum([chain[step], product([symbol(`k${step}`), chain[0]])]));
    const edges = topologicalOrder(chain).reduce((count, node) => count + (node.terms?.length ?? 0), 0);
    expect(edges).toBeLessThan(64 * 5000);
  });

  test("JSON keeps awkward names, and an ordinary model has no definitions", () => {
    const json = JSON.parse(
      '{"states":{"__proto__":"-β*constructor"},"outputs":{"y":"__proto__"},"inputs":[],"known":["β"],"nominal":{"β":"0.5"}}',
    );
    expect(JSON.stringify(modelToJson(modelFromJson(json)))).toBe(JSON.stringify(json));
  });

  test("cutting to the outputs drops what they never see", () => {
    const states = { S: "-b*S*I", I: "b*S*I - g*I", R: "g*I - w*R + u" };
    const cut = cutToOutputs(modelFromJson({ states, outputs: { y: "I" }, inputs: ["u"], known: ["w"] }));
    expect([[...cut.states.keys()], parametersOf(cut), cut.inputs, cut.known]).toEqual([
      ["S", "I"],
      ["b", "g"],
      [],
      [],
    ]);
  });
});
