import { describe, expect, test } from "vitest";
import { readModel } from "../../../../engine/formats/read-model.ts";
import { readSbml } from "../../../../engine/formats/sbml/read-sbml.ts";
import { modelToJson } from "../../../../engine/model/json.ts";
import { nominalValues, simulate } from "../../../../engine/model/simulation/simulate.ts";
import {
  assumption,
  CONVERSION,
  expectFormulas,
  initially,
  lambda,
  math,
  parameter,
  rateRule,
  reaction,
  refusal,
  rule,
  sbml,
  species,
} from "./support.ts";

const read = (lists, options?, attributes?) => readSbml(sbml({ ...CONVERSION, ...lists }, attributes), options);
const withRate = (formula, lists = {}, options?) =>
  read(
    {
      Species: [],
      Reactions: [],
      Parameters: ["x", "a", "b", "c"].map((id, at) => parameter(id, at + 1)),
      Rules: [rateRule("x", formula)],
      ...lists,
    },
    options,
  );

describe("reactions", () => {
  test("give equations for concentrations, with every state observed and nominal values kept exactly", () => {
    const { model, assumptions } = read({});
    expectFormulas(model.states, { A: "-k*A", B: "k*A" });
    expectFormulas(model.outputs, { y_A: "A", y_B: "B" });
    expectFormulas(model.nominal, { k: "1/10", A: "2", B: "2" });
    expect(assumptions).toContain("every state is observed");
  });

  test("change an amount without dividing by the volume, which is known", () => {
    const { model } = read({ Species: [species("A"), species("B", 'hasOnlySubstanceUnits="true"')] });
    expectFormulas(model.states, { A: "-k*A", B: "V*k*A" });
    expect(model.known).toEqual(["V"]);
    expect(nominalValues(model).get("B")).toBe(8);
  });

  test("leave boundary, constant and idle species as known parameters", () => {
    const { model } = read({
      Species: [species("A", 'boundaryCondition="true"'), species("B"), species("C", 'constant="true"'), species("E")],
      Reactions: [reaction("R", "A", "B", "(times V k A C E)")],
    });
    expectFormulas(model.states, { B: "k*A*C*E" });
    expect(model.known).toEqual(["A", "C", "E"]);
  });

  test("use stoichiometries, fixed or assigned, and conversion factors", () => {
    const { model } = read(
      {
        Species: [species("A"), species("B", 'conversionFactor="own"')],
        Parameters: ["k", "n", "own", "usual"].map((id) => parameter(id)),
        InitialAssignments: [initially("yield", "(plus n 1)")],
        Reactions: [
          reaction(
            "R",
            '<speciesReference species="A" stoichiometry="2.5"/>',
            '<speciesReference id="yield" species="B"/>',
            "(times V k A)",
          ),
        ],
      },
      {},
      { model: 'conversionFactor="usual"' },
    );
    expectFormulas(model.states, { A: "-5/2*usual*k*A", B: "(n + 1)*own*k*A" });
  });

  test("read level 2's stoichiometryMath", () => {
    const product = `<speciesReference species="B"><stoichiometryMath>${math("(times 3 A)")}</stoichiometryMath></speciesReference>`;
    const text = sbml({
      ...CONVERSION,
      Reactions: [reaction("R", '<speciesReference species="A"/>', product, "(times V k)")],
    });
    const level2 = text.replace(
      'level3/version2/core" level="3" version="2"',
      'level2/version4" level="2" version="4"',
    );
    expectFormulas(readSbml(level2).model.states, { A: "-k", B: "3*A*k" });
  });

  test("keep local parameters apart from each other and from a global one", () => {
    const locals = '<localParameter id="k" value="5"/>';
    const { model } = read({
      Reactions: [
        reaction("R1", "A", "", "(times V k)", { locals }),
        reaction("R2", "B", "", "(times V k q)", { locals: `${locals}<localParameter id="q"/>` }),
        reaction("R3", "", "B", "(times V k)"),
      ],
    });
    expectFormulas(model.states, { A: "-R1_k", B: "k - R2_k*q" });
    expect(Object.fromEntries(nominalValues(model))).toEqual({ R1_k: 5, R2_k: 5, k: 0.1, A: 2, B: 2 });
  });

  test("in a growing compartment dilute what they do not change", () => {
    const { model } = read({ Rules: [rateRule("V", "V")] });
    const { outputs } = simulate(model, { times: [0, 1], values: nominalValues(model) });
    expect(outputs.get("y_A")[1]).toBeCloseTo(2 * Math.exp(-1.1), 6);
    expect([...model.states.keys()]).toEqual(["V", "A_amount", "B_amount"]);
  });
});

describe("rules and functions", () => {
  test("are put in, in any order, and a function's arguments hide the model's ids", () => {
    const { model } = withRate("a", {
      FunctionDefinitions: [lambda("f", "(lambda (bvar x) (bvar b) (divide x (plus 1 b)))")],
      Rules: [rateRule("x", "a"), rule("a", "(@f b x)"), rule("b", "(times 2 c)")],
    });
    expectFormulas(model.states, { x: "2*c/(1 + x)" });
  });

  test("an initial assignment ties a constant to others, but not to a state's initial value", () => {
    const { model, assumptions } = withRate("(plus a b)", {
      InitialAssignments: [
        initially("a", "(times 2 c)"),
        initially("b", "(times 5 x)"),
        initially("x", "(divide c 3)"),
      ],
    });
    expectFormulas(model.states, { x: "2*c + b" });
    expectFormulas(model.nominal, { c: "4", b: "20/3", x: "4/3" });
    expect(assumptions).toEqual(assumption(/independent parameters: b$/));
  });

  test("time is an observed state, and the file's own t makes way for it", () => {
    const { model } = withRate("(times t time)", { Parameters: [parameter("x"), parameter("t")] });
    expectFormulas(model.states, { x: "t_*t", t: "1" });
    expectFormulas(model.outputs, { y_x: "x", time: "t" });
  });

  test.each([
    ["a rule overrides", { Parameters: [parameter("k", "NaN")], Rules: [rule("k", "2")] }],
    [
      "an initial assignment overrides",
      { Parameters: [parameter("k", "INF")], InitialAssignments: [initially("k", "2")] },
    ],
    ["nothing uses", { Parameters: [parameter("k"), parameter("bound", "-INF")] }],
  ])("a value that is not finite is accepted if %s it", (_, lists) => {
    expect([...read(lists).model.states.keys()]).toEqual(["A", "B"]);
  });

  test("rateOf is a state's right side", () => {
    const { model } = read({ Parameters: [parameter("k"), parameter("z")], Rules: [rateRule("z", "(rateOf B)")] });
    expectFormulas(model.states, { A: "-k*A", B: "k*A", z: "k*A" });
  });

  test.each([
    ["(root (degree 3) 8)", 2],
    ["(root 2)", Math.SQRT2],
    ["(log 1000)", 3],
    ["(log (logbase 2) c)", 2],
    ["(power exponentiale a)", Math.exp(2)],
    ["(tanh a)", Math.tanh(2)],
    ["(arccosh a)", Math.acosh(2)],
    ["(cos pi)", -1],
    ["(rem 7 4)", 3],
    ["(factorial 4)", 24],
  ])("%s has its usual value", (formula, value) => {
    const { model } = withRate(formula);
    expect(simulate(model, { times: [0, 1], values: nominalValues(model) }).states.get("x")[1]).toBeCloseTo(
      1 + value,
      8,
    );
  });

  test("numbers are exact in each of MathML's spellings", () => {
    const text = sbml({ Parameters: [parameter("x")], Rules: [rateRule("x", "(plus 7 8)")] })
      .replace("<cn> 7 </cn>", '<cn type="rational"> 1 <sep/> 3 </cn>')
      .replace("<cn> 8 </cn>", '<cn type="e-notation"> 2.5 <sep/> -2 </cn>');
    expectFormulas(readSbml(text).model.states, { x: "1/3 + 1/40" });
  });

  test("ids that objects inherit are ordinary names", () => {
    const text = sbml({
      Parameters: [parameter("__proto__"), parameter("constructor")],
      Rules: [rateRule("__proto__", "constructor")],
    });
    expect(Object.entries(modelToJson(readSbml(text).model).states)).toEqual([["__proto__", "constructor"]]);
  });
});

describe("switches", () => {
  test("on time become inputs, one for each moment, and a piece that never applies is gone", () => {
    const { model, assumptions } = withRate(
      "(piecewise (piece a (lt time 5)) (piece (divide c 0) (lt time 2)) (piece b (and (geq time 5) (leq time 9))) (otherwise x))",
    );
    expectFormulas(model.states, { x: "a*(1 - switch1) + b*(switch1 - switch2) + x*switch2" });
    expect(model.inputs).toEqual(["switch1", "switch2"]);
    expect(assumptions).toEqual(assumption(/switch1 = \[t >= 5\], switch2 = \[t > 9\]/));
  });

  test("name the parameters that only time them", () => {
    const { model, assumptions } = withRate("(times a (floor (divide time b)))");
    expectFormulas(model.states, { x: "a*switch1" });
    expect(assumptions).toEqual(assumption(/only time a switch get no verdict: b$/));
  });

  test("on constants are settled at nominal values, and say so", () => {
    const { model, assumptions } = withRate("(times x (max a b))");
    expectFormulas(model.states, { x: "b*x" });
    expect(assumptions).toEqual(assumption(/nominal values of these: a, b$/));
  });
});

describe("options", () => {
  const lists = { Parameters: [parameter("k"), parameter("total")], Rules: [rule("total", "(plus A B)")] };

  test("outputs may use rules and reactions", () => {
    const { model } = read(lists, { outputs: "total, 2*R, A", known: ["k"] });
    expectFormulas(model.outputs, { total: "A + B", y2: "2*V*k*A", y3: "A" });
    expect(model.known.toSorted()).toEqual(["V", "k"]);
  });

  test.each([
    [{ outputs: "C" }, /--outputs.*no C/],
    [{ known: ["A"] }, /A is a state/],
    [{ known: ["total"] }, /a formula sets total/],
    [{ known: ["kk"] }, /no parameter kk/],
  ])("%j is refused", (options, message) => {
    expect(() => read(lists, options)).toThrow(refusal("invalid", message));
  });
});

describe("refusals", () => {
  const doubling = Array.from({ length: 40 }, (_, n) =>
    lambda(`f${n}`, `(lambda (bvar z) ${n === 0 ? "z" : `(plus (@f${n - 1} z) (@f${n - 1} (times 2 z)))`})`),
  );
  const chain = Array.from({ length: 5000 }, (_, n) => `p${n}`);
  const edited = (from, to) => () => readSbml(sbml(CONVERSION).replace(from, to));

  test.each([
    [
      /^line \d+, column 1: events with a delay.*id="dose"/,
      () => read({ Events: [`<event id="dose"><delay>${math("2")}</delay></event>`] }),
    ],
    [/<algebraicRule>/, () => read({ Rules: [`<algebraicRule>${math("A")}</algebraicRule>`] })],
    [/fast reactions/, () => read({ Reactions: [reaction("R", "A", "B", "k", { more: 'fast="true"' })] })],
    [/delay/, () => withRate("(delay x 1)")],
    [
      /on a state.*<gt> depends on x/,
      () => withRate("(piecewise (piece a (gt x time)) (otherwise b))", {}, { stated: true }),
    ],
    [/<abs> depends on x/, () => withRate("(abs x)", {}, { stated: true })],
    [/<arctan> of a variable/, () => withRate("(arctan x)")],
    [/<diff>/, () => withRate("(diff x)")],
    [/<notanumber>/, () => withRate("notanumber")],
    [/parameter k is INF or NaN/, () => read({ Parameters: [parameter("k", "INF")] })],
    [/parameter k is INF or NaN/, () => read({ InitialAssignments: [initially("k", "(minus notanumber)")] })],
    [
      /parameter q is INF or NaN/,
      () => read({ Parameters: [parameter("k"), parameter("q", "NaN")] }, { outputs: "q*A" }),
    ],
    [
      /package "qual"/,
      () => read({}, {}, { root: 'xmlns:qual="urn:q" qual:required="true"', model: 'qual:kind="logical"' }),
    ],
    [/level 1/, edited('level="3"', 'level="1"')],
    [/no <kineticLaw>/, edited(/<kineticLaw>.*<\/kineticLaw>/, "")],
    [/no differential equation/, () => read({ Reactions: [] })],
    [/exponent is larger/, () => withRate("(power x 1000000000)")],
    [/nested deeper/, () => withRate(`${"(minus ".repeat(100_000)}x${")".repeat(100_000)}`)],
    [/function calls expand/, () => withRate("(@f39 x)", { FunctionDefinitions: doubling })],
    [/nest deeper/, () => withRate("(@f x)", { FunctionDefinitions: [lambda("f", "(lambda (bvar z) (@f z))")] })],
    [
      /nest deeper/,
      () =>
        withRate("p0", {
          Parameters: ["x", ...chain].map((id) => parameter(id)),
          Rules: [rateRule("x", "p0"), ...chain.map((id, n) => rule(id, chain[n + 1] ?? "x"))],
        }),
    ],
  ])("unsupported: %s", (message, attempt) => {
    expect(attempt).toThrow(refusal("unsupported", message));
  });

  test.each([
    [/web page/, () => readSbml("<!DOCTYPE html>\n<html><body><br>Not found")],
    [/root element is <cellml>/, () => readSbml("<cellml/>")],
    [/^line \d+.*not well formed/, () => readSbml(sbml(CONVERSION).slice(0, 400))],
    [/<listOfReaction> does not belong/, edited(/listOfReactions/g, "listOfReaction")],
    [/"0,1" is not a number/, edited("0.1", "0,1")],
    [/no species C/, edited('species="B"', 'species="C"')],
    [/id A is already used/, edited('id="B"', 'id="A"')],
    [/q is not defined/, () => withRate("q")],
    [/divide cannot take 1/, () => withRate("(divide x)")],
    [/identically zero/, () => withRate("(divide 1 (minus x x))")],
    [/in terms of itself/, () => withRate("a", { Rules: [rateRule("x", "a"), rule("a", "b"), rule("b", "a")] })],
    [/both a rule and the reaction R/, () => read({ Rules: [rateRule("A", "k")] })],
    [/already has a rule/, () => withRate("a", { Rules: [rateRule("x", "a"), rule("x", "b")] })],
  ])("invalid: %s", (message, attempt) => {
    expect(attempt).toThrow(refusal("invalid", message));
  });

  test("an entity is never resolved", () => {
    const text = sbml(CONVERSION)
      .replace("<sbml", '<!DOCTYPE sbml [<!ENTITY rate SYSTEM "rate.txt">]><sbml')
      .replace("<ci> k </ci>", "<ci>&rate;</ci>");
    expect(() => readSbml(text)).toThrow(refusal("invalid", /never resolved/));
  });
});

test("encodings, line ends and prefixes do not change the model", async () => {
  const text = sbml(CONVERSION, { model: 'name="Michaëlis"' });
  const clean = modelToJson((await readModel(text)).model);
  const variants = [
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(text.replace("UTF-8", "ISO-8859-1"), "latin1"),
    `\n\n${text.replaceAll("\n", "\r\n")}`,
    text.replace(/<math xmlns(.*?)<\/math>/, (whole) => whole.replace("xmlns", "xmlns:m").replace(/<(\/?)/g, "<$1m:")),
  ];
  for (const variant of variants) expect(modelToJson((await readModel(variant)).model)).toEqual(clean);
});

test("an export's annotation gives the outputs, inputs, known parameters and names", () => {
  const roles = '<output id="y"/><input id="u"/><known id="beta"/><rename id="beta" name="β"/>';
  const text = sbml({
    Parameters: [parameter("x"), parameter("y"), parameter("u", 2), parameter("beta", 3)],
    Rules: [rateRule("x", "(times beta u)"), rule("y", "(times 2 x)")],
  }).replace("<listOf", `<annotation><roles xmlns="urn:hypercircle:roles:1">${roles}</roles></annotation><listOf`);
  expect(modelToJson(readSbml(text).model)).toEqual({
    states: { x: "β*u" },
    outputs: { y: "2*x" },
    inputs: ["u"],
    known: ["β"],
    nominal: { β: "3", x: "1", u: "2" },
  });
});
