import { describe, expect, test } from "vitest";
import { randomPrimeField } from "../../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { analyseExperiments } from "../../../../engine/identifiability/experiments/analyse.ts";
import { modelFromJson } from "../../../../engine/model/json.ts";
import { modelOf } from "../../../support/analysis.ts";

function summary(model) {
  const found = analyseExperiments(model, new Random(1));
  const having = (verdict) =>
    [...found.parameters.keys()]
      .filter((name) => found.parameters.get(name) === verdict)
      .sort()
      .join(" ");
  return { ...found, non: having("non"), open: having("open") };
}
const analyse = async (text) => summary(await modelOf(text));

/** Each case is a title, a model, the parameters that are not identifiable, and those that stay open. */
function cases(group, rows) {
  describe(group, () => {
    test.each(rows.map(([title, text, non, open = ""]) => ({ title, text, non, open })))(
      "$title",
      async ({ text, non, open }) => {
        expect(await analyse(text)).toMatchObject({ non, open });
      },
    );
  });
}

const ORAL = "known: D; g' = -ka*g; b' = ka*g - CL/V*b";
/** Its hidden symmetry is not linear in the states: x2 shifts by a multiple of x1^2. */
const CURVED = "x1' = -x1 + u; x2' = -2*x2 + a*x1*u; y1 = x1; y2 = x2 + b*x1^2; inputs: u";

cases("starts and settings", [
  ["a known dose gives the volume", "known: D; a' = -CL/V*a; y = a/V; experiment e:; a(0) = D", ""],
  ["an oral dose leaves its share", `${ORAL}; y = b/V; experiment e:; g(0) = F*D; b(0) = 0`, "CL F V"],
  [
    "a second route gives it",
    `${ORAL}; y = b/V; experiment e:; g(0) = F*D; b(0) = 0; experiment f:; g(0) = 0; b(0) = D`,
    "",
  ],
  ["the rank pauses for thirty orders", "x' = 1 + a*x^30; y = x; experiment e:; x(0) = 0", ""],
  ["a pause past the limit is open", "x' = 1 + a*x^2000; y = x; experiment e:; x(0) = 0", "", "a"],
  ["a scaling is found beside an open parameter", "x' = 1 + a*x^2000; y = c*d*x; experiment e:; x(0) = 0", "c d", "a"],
  ["a state that stays zero", "x' = r*x - b*x*w; w' = c*x*w - d*w; y = x; experiment e:; x(0) = 1; w(0) = 0", "b c d"],
  ["a start at the steady state", "x' = s - d*x; y = x; experiment e:; x(0) = s/d", "d s"],
  [
    "two states that stay equal",
    "p' = -k*p + a*(q - p)^2; q' = -k*q + b*(p - q); y = p; experiment e:; p(0) = 1; q(0) = 1",
    "a b",
  ],
  ["a constant input", "inputs: u; x' = s - d*x - k*u*x; y = x; experiment e:; u = 1; x(0) = 1", "d k"],
  [
    "an input that is a formula in t",
    "inputs: u; x' = s - d*x - k*u*x; y = x; experiment e:; u = exp(-r*t); x(0) = 1",
    "",
  ],
  ["an input that is set to zero", "inputs: u; x' = -d*x - k*u*x; y = x; experiment e:; u = 0; x(0) = 1", "k"],
  [
    "outputs that are never measured together",
    "x' = -k*x; y = x; z = s*x; experiment e:; observe: y; x(0) = a; experiment f:; observe: z; x(0) = b",
    "b s",
  ],
  ["a symmetry that is not linear", `${CURVED}; experiment e:; x1(0) = 1; x2(0) = c`, "a b c"],
  [
    "the same, with states that stay equal",
    `${CURVED} ; p' = -p + k*(q - p)^2*p; q' = -q; y3 = p; experiment e:; x1(0) = 1; x2(0) = c; p(0) = 1; q(0) = 1`,
    "a b c k",
  ],
  [
    "a start time inside a formula",
    "inputs: u; x' = u; y = x; experiment e:; start: 2; u = a*(t - 2) + b; x(0) = 0",
    "",
  ],
]);

cases("rest", [
  [
    "a rational steady state",
    "inputs: u; x' = s - d*x - k*u*x; y = c*x; experiment e:; rest: u = 0; u = 1; x(0) = 1",
    "c s",
  ],
  [
    "a conserved total with volumes",
    "inputs: u; A' = (k2*B - (k0 + u)*A)/V; B' = (k0 + u)*A - k2*B; y = B; experiment e:; rest: u = 0; u = 1; A(0) = 1; B(0) = 0",
    "",
  ],
  ["a root, with nothing to disturb it", "x' = s - d*x - k*x^2; y = x; experiment e:; rest:; x(0) = 0", "d k s"],
  [
    "a root, then a step",
    "inputs: u; x' = s - d*x - k*x^2 + u; y = x; experiment e:; rest: u = 0; u = 1; x(0) = 0",
    "",
  ],
  [
    "a root with a hidden scale",
    "inputs: u; x' = s - d*x - k*x^2 - u*x; y = c*x; experiment e:; rest: u = 0; u = 1; x(0) = 0",
    "c k s",
  ],
  [
    "decay ends at zero, not at the negative root",
    "inputs: u; x' = u - d*x - k*x^2; z' = -z; y = z + c*x; experiment e:; rest: u = 0; u = 0; x(0) = 1; z(0) = 1",
    "c d k",
  ],
  [
    "growth ends at the capacity",
    "inputs: u; x' = r*x*(1 - x/K) - u*x; y = x; experiment e:; rest: u = 0; u = 1; x(0) = x0",
    "x0",
  ],
  [
    "two rests see one root of what they share",
    "inputs: u; x' = s - x - k*x^2; z' = x + u - z; y = x; v = z; experiment e:; rest:; u = 0; x(0) = 0; z(0) = 0; experiment f:; rest:; u = 1; x(0) = 0; z(0) = 0",
    "k s",
  ],
  [
    "a Hill term at rest",
    "inputs: u; x' = s/(1 + (x/K)^n) - d*x + u; y = x; experiment e:; rest: u = 0; u = 1; x(0) = 1",
    "",
  ],
  [
    "a steady state that depends on the way there",
    "inputs: u; S' = -b*S*I + u; I' = b*S*I - g*I; y = c*d*S; experiment e:; rest: u = 0; u = 1; S(0) = 1; I(0) = 1",
    "c d",
    "b g",
  ],
]);

const doses = (count) =>
  Array.from({ length: count }, (_, i) => `experiment d${i}:; u = ${i + 1}; x(0) = 0; steady: y`).join(";");
cases("readouts at steady state", [
  ["one readout gives one ratio", "x' = a - b*x; y = x; experiment e:; x(0) = 0; steady: y", "a b"],
  ["doses give a curve", `inputs: u; x' = u*(1 - x) - K*x; y = top*x + base; ${doses(3)}`, ""],
  ["too few doses do not", `inputs: u; x' = u*(1 - x) - K*x; y = top*x + base; ${doses(2)}`, "K base top"],
  [
    "many roots, of which no point has all",
    `inputs: u; x' = kon*(u - x)*(R - x) - koff*x; y = s*x; ${doses(30)}`,
    "koff kon",
  ],
  ["after an event", "inputs: u; x' = a*u - x; y = x; experiment e:; u = 1; x(0) = x0; at 1: u = 2; steady: y", "x0"],
]);

cases("events", [
  ["a known second dose", "known: D; a' = -CL/V*a; y = a/V; experiment e:; a(0) = a0; at 2: a = a + D", ""],
  ["a washout", "inputs: L; B' = kon*L*(R - B) - koff*B; y = s*B; experiment e:; L = 1; B(0) = 0; at 1: L = 0", "R s"],
  ["a lag before the dose", `${ORAL}; y = b/V; experiment e:; g(0) = 0; b(0) = 0; at lag: g = D`, ""],
  ["an unknown time in mid course", "x' = -k*x; y = x; experiment e:; k = k1; x(0) = 1; at T: k = k2", ""],
  ["an event that nothing sees", "x' = -k*x; z' = -z; y = x; experiment e:; x(0) = 1; z(0) = 1; at T: z = D", "D T"],
  [
    "one time is not all times",
    "A' = -k*A; B' = q*g; y = B; experiment e:; g = 0; A(0) = 1; B(0) = 0; at 2: g = A",
    "",
    "k q",
  ],
  [
    "two times are enough",
    "A' = -k*A; B' = q*g; y = B; experiment e:; g = 0; A(0) = 1; B(0) = 0; at 2: g = A; at 3: g = A",
    "",
  ],
  [
    "the same time twice is not",
    "A' = -k*A; B' = q*g; y = B; experiment e:; g = 0; A(0) = 1; B(0) = 0; at 2: g = A; experiment f:; g = 0; A(0) = 2; B(0) = 0; at 2: g = A",
    "",
    "k q",
  ],
  [
    "a symmetry that is not linear outlasts a switch",
    `${CURVED}; experiment e:; u = 1; x1(0) = 0; x2(0) = c; at 1: u = 0`,
    "a b",
  ],
]);

const EMAX = "Emax*(b/V)^n/(EC^n + (b/V)^n)";
cases("terms that are not rational", [
  ["a Hill term from zero", `${ORAL}; y = b/V; z = ${EMAX}; experiment e:; g(0) = D; b(0) = 0`, ""],
  ["its effect alone", `${ORAL}; y = ${EMAX}; experiment e:; g(0) = D; b(0) = 0`, "CL EC V"],
  [
    "a Hill term that drives a state",
    "x' = a - d*x; z' = v*x^n/(K^n + x^n) - e*z; y = z; experiment f:; x(0) = 0; z(0) = 0",
    "K a",
  ],
  [
    "a Hill term that stays zero",
    "x' = -d*x; z' = v*x^n/(K^n + x^n) - e*z; y = z; experiment f:; x(0) = 0; z(0) = 1",
    "K d n v",
  ],
  [
    "powers of doses keep their relations",
    "x' = 0; y = s*x^n; experiment e:; x(0) = a; experiment f:; x(0) = 2*a; experiment g:; x(0) = 4*a",
    "a s",
  ],
  [
    "the same, written with a pole",
    `${ORAL}; y = b/V; z = Emax/(1 + (EC*V/b)^n); experiment e:; g(0) = D; b(0) = 0`,
    "",
  ],
  ["a logarithm of a state that starts at zero", `${ORAL}; y = log10(b/V); experiment e:; g(0) = D; b(0) = 0`, ""],
  [
    "a ratio of states that start at zero",
    "p' = a; q' = b - k*q; y = p/(p + q); experiment e:; p(0) = 0; q(0) = 0",
    "a b",
  ],
  ["rates on a log scale", "x' = -exp(lk)*x - k2*x; y = x; experiment e:; x(0) = exp(l0)", "k2 lk"],
]);

cases("unknown inputs", [
  ["one hides a rate", "unknown inputs: w; x' = w - k*x; y = x; experiment e:; x(0) = a", "k"],
  [
    "a second output shows it",
    "unknown inputs: w; x' = w - k*x; z' = k*x; y = x; v = z; experiment e:; x(0) = a; z(0) = 0",
    "",
  ],
  ["at a zero start it has no say", "unknown inputs: w; x' = w*x + a; y = x; experiment e:; x(0) = 0", ""],
]);

test("a prime that divides a coefficient does not decide", async () => {
  const random = new Random(1);
  for (let draw = 0; draw < 12; draw++) {
    const { prime } = randomPrimeField(random);
    expect(await analyse(`x' = -a*x + ${prime}*b; y = x; experiment e:; x(0) = 1`)).toMatchObject({
      non: "",
      open: "",
    });
    expect(await analyse(`x' = a + ${prime}*b; y = x; experiment e:; x(0) = 1`)).toMatchObject({ non: "a b" });
  }
});

test("the answer gives the ranks, the orders, the branch and what holds for generic times", async () => {
  const late = await analyse("x' = 1 + a*x^30; y = x; experiment e:; x(0) = 0");
  expect(late).toMatchObject({ lowerRank: 1, upperRank: 1, orders: new Map([["e", 32]]), unfinished: [] });
  const open = await analyse("x' = 1 + a*x^2000; y = x; experiment e:; x(0) = 0");
  expect(open).toMatchObject({ lowerRank: 0, upperRank: 1, unfinished: ["e"] });
  const decay = await analyse("inputs: u; x' = u - d*x - k*x^2; y = x; experiment e:; rest: u = 0; u = 1; x(0) = 1");
  expect(decay.assumptions.join()).toMatch(/experiment e.* x and no other moving state at zero/);
  const redose = await analyse("a' = -CL/V*a; y = a/V; experiment e:; a(0) = a0; at 2: a = a + 1");
  expect(redose.claims.join()).toMatch(/after an event/);
});

test.each([
  ["a start on a pole", "1/(x - a)", { initial: { x: "a" } }, /denominator/],
  ["a pole in disguise", "1/(x^2 - a^2 - 2*a - 1)", { initial: { x: "a + 1" } }, /denominator/],
  ["a setting on a pole", "x/a", { initial: { x: "1" }, set: { a: "0" } }, /denominator/],
  ["growth without end", "a", { initial: { x: "0" }, rest: {} }, /no steady state/],
  ["growth that only complex numbers stop", "a + x^2", { initial: { x: "0" }, rest: {} }, /no steady state/],
  ["a free input at rest", "u - x", { initial: { x: "0" }, rest: {} }, /u varies/],
  ["a free input at a readout", "u - x", { initial: { x: "0" }, observe: [], steady: ["y"] }, /input u/],
])("%s is refused with its experiment", (_, rate, bad, cause) => {
  const model = modelFromJson({
    states: { x: rate },
    outputs: { y: "x" },
    inputs: ["u"],
    known: [],
    experiments: { bad },
  });
  expect(() => summary(model)).toThrow(
    expect.objectContaining({ status: "invalid", origin: "experiment bad", detail: expect.stringMatching(cause) }),
  );
});

test("a negative power of a state that stays zero is refused where it drives another state", () => {
  const model = modelFromJson({
    states: { x: "-k*x", z: "a/(1 + K*x^(-n)) + b*z" },
    outputs: { y: "z" },
    inputs: [],
    known: [],
    experiments: { bad: { initial: { x: "0", z: "1" } } },
  });
  expect(() => summary(model)).toThrow(
    expect.objectContaining({
      status: "invalid",
      origin: "experiment bad",
      detail: expect.stringMatching(/denominator/),
    }),
  );
});
