import { describe, expect, test } from "vitest";
import { analyse } from "./support.ts";

const SEEDS = [1, 2, 3, 4, 5, 6];

describe("terms that are not rational", () => {
  test.each([
    ["x' = a*exp(x); y = x", "", 1],
    ["x' = a*exp(x + b); y = x", "a b", 1],
    ["x' = a*exp(b*x); y = x", "", 2],
    ["x' = a*exp(x); y = x + c", "a c", 1],
    ["x' = a*log(b*x); y = x", "", 2],
    ["x' = a*log(b*x) + c; y = x", "b c", 2],
    ["x' = V*x^n/(K^n + x^n); y = x", "", 3],
    ["x' = V*(x/K)^n; y = x", "K V", 2],
    ["x' = V*x^n/(K^n + x^n) - d*x; y = s*x", "K V s", 4],
    ["x' = a*sqrt(b*x); y = x", "a b", 1],
    ["x' = a*sqrt(b + x); y = x", "", 2],
    ["x' = a*x^1.37 + b*x^0.37; y = x", "", 2],
    ["x' = a*sin(w*t + phase); y = x", "", 3],
    ["x' = a*sin(t + phase) + b*cos(t); y = x", "a b phase", 2],
    ["x' = a*exp(-k*t) - d*x; y = x", "", 3],
    ["inputs: u; x' = a*u^n + b*exp(u); y = x", "", 3],
    ["x' = -K^n*x; y = x", "K n", 1],
    ["x' = -K^n*x + n; y = x", "", 2],
    ["x' = a*2^x + b*exp(x); y = x", "", 2],
    ["x' = a*(1 + x^n)^m; y = x", "", 3],
    ["x' = a*exp(b*sin(x)) + c*log(1 + sqrt(x)); y = x", "", 3],
    ["x' = a*exp(-b/(x + c)); y = x", "", 3],
    ["x' = a*(x + b + c - sqrt((x + b + c)^2 - 4*x*b)); y = x", "", 3],
  ])("%s", async (text, hidden, degree) => {
    for (const seed of SEEDS) expect(await analyse(text, seed)).toMatchObject({ hidden, transcendenceDegree: degree });
  });

  // In x' = a*F + b*G, the two coefficients are identifiable unless F and G are the same function.
  const withCoefficients = (left, right) => `known: n, k; x' = a*(${left}) + b*(${right}) + n*k; y = x`;

  test.each([
    ["sqrt(x)^2", "x"],
    ["sqrt(x^2 + 2*x + 1)", "x + 1"],
    ["sqrt(8*x)", "2*sqrt(2)*sqrt(x)"],
    ["sqrt(1 - x^2)", "sqrt(1 - x)*sqrt(1 + x)"],
    ["x^(1/2)*x^(1/3)", "x^(5/6)"],
    ["x^1.2345678901234567", "x*x^0.2345678901234567"],
    ["(1 - x)^(n + 1)", "(1 - x)*(1 - x)^n"],
    ["x^(2*n)", "(x^n)^2"],
    ["(x^n)^k", "x^(k*n)"],
    ["(x^n)^(1/n)", "x"],
    ["(x/k)^n", "x^n/k^n"],
    ["exp(n*log(x))", "x^n"],
    ["exp(k*x)*exp(-k*x)", "1"],
    ["exp(x + k)", "exp(x)*exp(k)"],
    ["exp(x/2)^2", "exp(x)"],
    ["exp(x + 1)", "exp(1)*exp(x)"],
    ["exp(1/(x + 1))*exp(x/(x + 1))", "exp(1)"],
    ["x^(1/(1 + n))*x^(n/(1 + n))", "x"],
    ["4^x", "(2^x)^2"],
    ["log(6*x^2)", "log(2) + log(3) + 2*log(x)"],
    ["log(x^2 - 1)", "log(x - 1) + log(x + 1)"],
    ["log(x*exp(x))", "x + log(x)"],
    ["log(sqrt(x))", "log(x)/2"],
    ["sin(x)^2 + cos(x)^2", "1"],
    ["sin(2*x)", "2*sin(x)*cos(x)"],
    ["cos(x/3 - k)", "cos(x/3)*cos(k) + sin(x/3)*sin(k)"],
    ["tanh(x)", "1 - 2/(exp(2*x) + 1)"],
  ])("knows that %s is %s", async (left, right) => {
    for (const seed of SEEDS) {
      expect((await analyse(withCoefficients(left, right), seed)).hidden).toBe("a b");
      // Adding x tells equal functions from proportional ones.
      expect((await analyse(withCoefficients(`x + ${left}`, `x + ${right}`), seed)).hidden).toBe("a b");
      expect((await analyse(withCoefficients(`x + ${left}`, `x - (${right})`), seed)).hidden).toBe("");
    }
  });

  test("a term in the parameters alone is the same in every experiment", async () => {
    // Each experiment gives one number: c*exp(z + k) + exp(z) at a known z.
    const found = await analyse("z' = 0; x' = c*exp(z + k) + exp(z); y = x; w = z");
    expect(found).toMatchObject({ hidden: "c k", transcendenceDegree: 1, experiments: 1 });
    expect(await analyse("z' = 0; x' = c*z^n; y = x; w = z")).toMatchObject({ hidden: "", experiments: 2 });
  });

  test("finds a point at which many square roots exist", async () => {
    const lines = Array.from(
      { length: 40 },
      (_, i) => `x${i}' = sqrt(x${i} + x${(i + 1) % 40} + k${i}); y${i} = x${i}`,
    );
    expect(await analyse(lines.join(";"))).toMatchObject({ hidden: "", transcendenceDegree: 40 });
  });

  test.each([
    ["sqrt((x - b)^2)", /depends on the sign of/],
    ["sqrt(-x)", /negative where/],
    ["sqrt(1 - sin(x)^2)", /cannot be treated exactly/],
    ["log(1 + sqrt(x)) + log(1 - sqrt(x)) - log(1 - x)", /tied to/],
    ["exp(1/(x*(x + 1)))*exp(1/(x + 1))*exp(1/x)", /tied to/],
    ["exp(1/x + 1/(1 + b)) + exp(1/x)", /tied to/],
  ])("refuses %s by name", async (term, message) => {
    await expect(analyse(`x' = a*(${term}); y = x`)).rejects.toMatchObject({
      status: "unsupported",
      message: expect.stringMatching(message),
    });
  });

  test("ignores a term that reaches no output", async () => {
    expect((await analyse("x' = a; z' = sqrt((x - b)^2); y = x")).hidden).toBe("b");
  });
});
