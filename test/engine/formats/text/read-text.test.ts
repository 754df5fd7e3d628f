import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readModel } from "../../../../engine/formats/read-model.ts";
import { read, refusal } from "./support.ts";

const folder = new URL("spellings/", import.meta.url);
const spellings = readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), "utf8")]);

const twoCompartments = {
  states: { x1: "-(k01 + k21)*x1 + k12*x2 + u", x2: "k21*x1 - k12*x2 - x2^2/2" },
  outputs: { y: "x2/V" },
  inputs: ["u"],
  known: [],
};
const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (letter) => letter.codePointAt(0)).buffer);
const savings = {
  "UTF-8": (text) => Buffer.from(text),
  "a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
  "UTF-32LE": (text) => utf32(`\ufeff${text}`),
  "UTF-32BE": (text) => utf32(`\ufeff${text}`).swap32(),
  "Windows line ends": (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "old Mac line ends": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "blank rows and odd spaces": (text) => Buffer.from(text.replaceAll("\n", " \t\n\n").replaceAll(" ", "\u00a0")),
};

describe("spellings", () => {
  test.each(spellings)("%s reads the same however it is saved", async (_, text) => {
    for (const [saving, save] of Object.entries(savings))
      expect(await read(save(text)), saving).toEqual(twoCompartments);
  });

  test.each([
    ...[
      "x'(t)",
      "x(t)'",
      "dx(t)/dt",
      "d(x)/dt",
      "d/dt x",
      "d/dt(x(t))",
      "D(x)",
      "der(x)",
      "diff(x, t)",
      "ẋ",
      "dxdt",
    ].map((left) => `${left} = -k*x\ny = x`),
    "x' = -k* # rate\n  x\ny = x",
    "x' =\n  - k ...\n * x, y = x;",
    "// decay\n/* of\n x */ x' = -(k\n*x) % per hour\ny(t) := x(t)",
    "x' = -flux\nlet flux = rate*x\nlet rate = k\ny = x",
    "```ode\nx' = -k*x\ny = x\n```",
    '```json\n// decay\n{"states": {"x": "-k*x"}, "outputs": {"y": "x"}}\n```',
    "[diff(x(t), t) = -k*x(t), y(t) = x(t)]",
    "r := k: sys := {D(x)(t) = -r*x(t), y(t) = x(t)};",
    "b_:={y,x}$ b1_:={k}$ c_:={DF(X,T)=-K*X, Y=X}$",
    '{"definitions": {"f": "k*x"}, "states": {"x": "-f"}, "outputs": {"y": "x"}}',
  ])("%j is a decay", async (text) => {
    expect(await read(text)).toEqual({ states: { x: "-k*x" }, outputs: { y: "x" }, inputs: [], known: [] });
  });

  test("Julia's numeric coefficients bind as they do in Julia", async () => {
    const { states } = await read("@ODEmodel(x'(t) = 1/2x(t)^2 + 2(a + 1) + b/c//d, #= note =# y(t) = x(t))");
    expect(states.x).toBe("1/(2*x^2) + 2*(a + 1) + b*d/c");
  });

  test("what DAISY does not list as unknown is known", async () => {
    expect((await read("B_:={y,x}$ B1_:={k}$ C_:={df(x,t)=-k*x, y=x/V}$")).known).toEqual(["V"]);
  });

  test("Windows-1252 is read where it cannot change a name", async () => {
    expect((await read(Buffer.from("# d\xe9croissance\nx\x92 = \x96k\xb7x\ny = x", "latin1"))).states).toEqual({
      x: "-k*x",
    });
    expect(await refusal(Buffer.from("x' = -\xe2*x\ny = x", "latin1"))).toMatch(/line 1, column 7: .*save it in UTF-8/);
    expect(await refusal(Buffer.from("@parameters \xa6\xc2", "latin1"))).toMatch(/column 13: .*save it in UTF-8/);
  });
});

describe("meaning", () => {
  const absorption = `inputs: u\nknown: V\nlet flux = ka*x1\nx1' = -flux + F*u\nx2' = flux - ke*x2\ny = x2/V\nka = 0.8\nx1(0) = 0`;

  test("definitions, known parameters and nominal values", async () => {
    expect(await read(absorption)).toEqual({
      states: { x1: "-ka*x1 + F*u", x2: "ka*x1 - ke*x2" },
      outputs: { y: "x2/V" },
      inputs: ["u"],
      known: ["V"],
      nominal: { ka: "0.8", x1: "0" },
    });
    expect((await readModel(absorption)).assumptions.join()).toMatch(/initial values/);
  });

  test("time is an observed state", async () => {
    expect(await read("x' = a*sin(w*t)\ny = x")).toMatchObject({ states: { t: "1" }, outputs: { y: "x", time: "t" } });
  });

  test("no name is reserved", async () => {
    const { states, outputs } = await read(
      "inputs: q\ny' = lambda*E*I*exp\n__proto__' = β*constructor\ny1 = y\ny2 = q",
    );
    expect(Object.entries(states)).toEqual([
      ["y", "lambda*E*I*exp"],
      ["__proto__", "β*constructor"],
    ]);
    expect(outputs).toEqual({ y1: "y", y2: "q" });
  });

  test("options choose the outputs and the known parameters", async () => {
    expect((await read(absorption, { outputs: "all" })).outputs).toEqual({ y_x1: "x1", y_x2: "x2" });
    expect(await read(absorption, { outputs: "y,x1^2,2*flux,total=x1+x2", known: ["ke"] })).toMatchObject({
      outputs: { y: "x2/V", y2: "x1^2", y3: "2*ka*x1", total: "x1 + x2" },
      known: ["V", "ke"],
    });
    expect((await read("y' = -k*y", { outputs: "y" })).outputs).toEqual({ y_1: "y" });
    expect(await refusal(absorption, { outputs: "x1, x3" })).toMatch(/--outputs, column 5: the model has no x3/);
    expect(await refusal(absorption, { known: ["x1"] })).toMatch(/--known: x1 is a state/);
  });

  test("nominal exponents can be put in", async () => {
    const { states } = await read("x' = x^n/(K^n + x^m)\ny = x\nn = 2\nK = 3", { nominalExponents: true });
    expect(states.x).toBe("x^2/(K^2 + x^m)");
  });

  test("a long chain of definitions in reverse order is read", async () => {
    const chain = Array.from({ length: 10_000 }, (_, index) => `let a${index} = 1/(a${index + 1} + k*a${index + 1}^2)`);
    const json = await read(`x' = a0\ny = x\n${chain.join("\n")}\nlet a10000 = x`);
    expect(JSON.stringify(json).length).toBeLessThan(1e6);
  });
});

describe("refusals", () => {
  test.each([
    ["x' = -k x", /^invalid: line 1, column 9: a "\*" is missing.*k\*x/],
    ["x' = -0,5*x", /^invalid: line 1, column 8: a decimal comma; write 0.5/],
    ["x' = -k*x", /^invalid: line 1, column 1: .*no output.*--outputs/],
    ["x' = a\nx' = b", /^invalid: line 2, column 1: the state x is defined twice/],
    ["mu = m*S/(K + S)\nX' = mu*X", /^invalid: line 1, column 1: .*"let mu = ..."/],
    ["let a = b\nlet b = a", /^invalid: line 2, column 5: a circular definition \(a -> b -> a\)/],
    ["x' = 1/(a - a)", /^invalid: line 1, column 8: .*identically zero/],
    ["x' = 1/((a + b)^2 - a^2 - 2*a*b - b^2)\ny = x", /^invalid: line 1, column 8: .*identically zero/],
    ["x'' = -k*x", /^invalid: line 1, column 1: a second derivative.*x' = v and v' =/],
    ["d²x/dt² = -k*x", /second derivative/],
    ["[diff(x(t), t$2) = -k*x(t)]", /second derivative/],
    ["x' = (a + x\ny = x", /line 1, column 6: .*never closed/],
    ["x' = a +\ny = x", /line 1, column 9: expected a name/],
    ["x' = a // per hour\ny = x", /line 1, column 8: .*start a comment/],
    ["x' = r(1 - x)\ny = x", /column 7: .*write r\*\(/],
    ["x' = x(t - 1)\ny = x", /^unsupported: .*delay/],
    ["x' = abs(x)\ny = x", /^unsupported: .*not smooth/],
    ["x' = -x\nx = 1\ny = x", /line 2, column 1: .*x\(0\)/],
    ["x' = u(t)\nu(t) = 1\ny = x", /let u/],
    ["x' = z'\nz' = 1\ny = x", /column 6: the derivative z'/],
    ["t' = -t\ny = t", /t is time/],
    ["known: W\nx' = V\ny = x", /line 1, column 8: .*no parameter W/],
    ["y = a", /^unsupported: .*no differential equation/],
    ["", /empty/],
    ["\x7fELF\x02\x01\x01\0\0", /not a text file/],
    ['{"states": {"x": "a",\n "x": "b"}}', /line 2, column 2: .*twice/],
    ['{"states": {"x": "a b"}}', /line 1, column 21: a "\*" is missing/],
    ['{"states": {"x": "a"}', /line 1, column 22: expected/],
    ["x' = x^1000000000\ny = x", /^unsupported: line 1, column 7: .*limit of 10000/],
    ["x' = (x^1000)^1000\ny = x", /^unsupported: .*exponent/],
    ["x' = 1e999999999\ny = x", /^unsupported: .*digits/],
    ["x' = (9^9999)^9999\ny = x", /^unsupported: .*digits/],
  ])("%j", async (text, message) => {
    expect(await refusal(text)).toMatch(message);
  });

  test("deep nesting and huge files", async () => {
    expect(await refusal(`x' = ${"(".repeat(100_000)}x${")".repeat(100_000)}`)).toMatch(/^unsupported: .*nested/);
    expect(await refusal(`x' = ${"x^".repeat(100_000)}x`)).toMatch(/^unsupported: .*nested/);
    expect(await refusal("x' = x\n".repeat(1e6))).toMatch(/^unsupported: .*longer than the limit/);
  });
});
