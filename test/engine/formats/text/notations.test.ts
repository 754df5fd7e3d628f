import { describe, expect, test } from "vitest";
import { ANTIMONY, CATALYST, NLMIXR, REACTIONS, TOOLKIT, TOOLKIT_BLOCK } from "./samples.ts";
import { noticesOf, read, refusal } from "./support.ts";

const generic = { generic: true };
const DECAY = "ode = @ODEmodel(x'(t) = -a*b*x(t), y(t) = x(t))\n";
const SYSTEM = "@parameters k\n@variables t x(t) y(t)\nD = Differential(t)\n";

describe("ModelingToolkit", () => {
  test("a script with helpers, constants, defaults and a measured quantity", async () => {
    expect(await read(TOOLKIT)).toEqual({
      states: { S: "-0.001*β*I*S - v*S", I: "0.001*β*I*S - 2*γ*I/(1/2 + I)" },
      outputs: { cases: "ρ*I" },
      inputs: ["v"],
      known: [],
      nominal: { β: "0.3", γ: "0.1", S: "990", I: "20", ρ: "0.5" },
    });
    expect(await noticesOf(TOOLKIT, generic)).toBe("");
    expect((await read(TOOLKIT, { stated: true })).experiments.stated.initial).toEqual({ S: "990", I: "20" });
  });

  test("a block with an array", async () => {
    expect(await read(TOOLKIT_BLOCK)).toMatchObject({
      states: { x_1: "-k*x_1^2", x_2: "k*x_1^2 - c*x_2" },
      outputs: { y: "x_2" },
      nominal: { k: "1.5", c: "3", x_1: "1", x_2: "0" },
    });
    expect(await noticesOf(TOOLKIT_BLOCK, generic)).toBe("");
  });

  test.each([
    `${SYSTEM}eqs = [D(x) ~ -k*x]\nmeasured_quantities = [y ~ x]`,
    `${SYSTEM}@named sys = System(D(x) ~ -k*x, t)\node, _ = mtk_to_si(sys, [y ~ x])\nassess_identifiability(ode)`,
    `function make(; name)\n${SYSTEM}ODESystem([D(x) ~ -k*x, y ~ x], t; name)\nend\n@named sys = make()`,
    `s = ModelingToolkit.t_nounits\nd = ModelingToolkit.D_nounits\n@parameters k\n@variables x(s) y(s)
     bad = ODESystem([0 ~ x], s)\ngood = ODESystem([d(x) ~ -k*x], s)\nassess_identifiability(good; measured_quantities = [y ~ x])`,
    `ps = @parameters c\n${SYSTEM}pair = mtk_to_si(ODESystem([D(x) ~ -c*k*x], t), [y ~ x])
     once = set_parameter_values(pair[1], Dict(pair[2][c] => 1))`,
    `julia> ${SYSTEM}julia> sys = ODESystem(vcat([D(x) ~ -k*x], [y ~ x])) |> complete`,
  ])("%j is a decay", async (text) => {
    expect(await read(text)).toEqual({ states: { x: "-k*x" }, outputs: { y: "x" }, inputs: [], known: [] });
  });
});

describe("reactions", () => {
  test("in Catalyst", async () => {
    expect(await read(CATALYST)).toMatchObject({
      states: {
        M: "v*K^2*Z/(P2^2 + K^2) - d*M",
        P: "3*k*M*E - kf*P^2 + 2*kb*P2 - dp*P - leak",
        P2: "kf*P^2/2 - kb*P2 - dp*P2",
        Z: "0",
      },
      outputs: { y_M: "M", total: "P + 2*P2" },
      known: ["v"],
    });
    expect(await noticesOf(CATALYST, generic)).toBe("");
  });

  test("from Catalyst's constructors", async () => {
    const text = `t = default_t()\n@parameters a b\n@species A(t) B(t)
      rxs = [Reaction(a, [A], [B], [2], [1]), (@reaction b, B --> 0)]
      @named rs = ReactionSystem(rxs, t; combinatoric_ratelaws = false)`;
    expect((await read(text, { outputs: "B" })).states).toEqual({ A: "-2*a*A^2", B: "a*A^2 - b*B" });
  });

  test("in a model file", async () => {
    expect((await read(REACTIONS)).states).toEqual({
      L: "-kon*L*R + koff*C - Vmax*L/(L + Km)",
      R: "-kon*L*R + koff*C",
      C: "kon*L*R - koff*C",
      total: "Vmax*L/(L + Km)",
    });
    expect((await read("A -> B; k*A; A = 5; y = B")).nominal).toEqual({ A: "5" });
  });

  test("in Antimony", async () => {
    expect(await read(ANTIMONY, { outputs: "B" })).toMatchObject({
      states: { A: "v*X/(2*K0 + X) - 2*k*A^2/cell", B: "k*A^2 - d*log(2)*B" },
      known: ["X", "cell"],
      nominal: { A: "5", d: "1" },
    });
    expect(await noticesOf(ANTIMONY, generic)).toBe("");
  });

  test("Antimony in a Tellurium script, with an event", async () => {
    const text = `import tellurium as te\nr = te.loada('''\nA -> ; k*A\nA = 1\nat time >= 2: A = A + 3\n''')\nr.k = 4\nr.plot()`;
    const { experiments } = await read(text, { stated: true });
    expect(Object.values(experiments)[0].events).toEqual([{ at: "2", set: { A: "A + 3" } }]);
    expect(await noticesOf(text, generic)).toMatch(/^Not read: line 7 \(r.k = 4\)\./);
  });
});

describe("rxode2 and nlmixr2", () => {
  test("a function with both blocks", async () => {
    expect(await read(NLMIXR)).toEqual({
      states: { depot: "-exp(tka)*depot", center: "exp(tka)*depot - tcl*WT*center/(70*tv)" },
      outputs: { cp: "center/tv" },
      inputs: [],
      known: ["tv", "WT"],
      nominal: { tka: "log(1.5)", tcl: "2.5", tv: "30" },
    });
    expect(await noticesOf(NLMIXR)).toMatch(
      /^Doses are not read, nor f\(depot\).*\n.*eta_cl, eta_ka are set to 0[^\n]*$/,
    );
  });

  test("linCmt() takes its compartments from the names of the parameters", async () => {
    const oral = "ini({ka <- 1; tcl <- 1; Vc <- 1; Q <- 1; Vp <- 1})\nmodel({CL <- 2*tcl\nlinCmt() ~ prop(sd)})";
    expect(await read(oral)).toMatchObject({
      states: {
        depot: "-ka*depot",
        central: "ka*depot - 2*tcl*central/Vc - (Q*central/Vc - Q*peripheral1/Vp)",
        peripheral1: "Q*central/Vc - Q*peripheral1/Vp",
      },
      outputs: { linCmt: "central/Vc" },
    });
    expect(await read("model({cp <- 10*linCmt(kel, v)\ncp ~ add(sd)})")).toMatchObject({
      states: { central: "-kel*central" },
      outputs: { cp: "10*central/v" },
    });
  });

  test.each([
    "m <- rxode2({\nd/dt(x) = -k*x; y = x\n})",
    'code <- "\nd/dt(x) = -k*x; # decay\ny = x;\n"\nm <- RxODE(model = code)',
    "d/dt(x) <- -k*x\ny <- x",
  ])("%j is a decay", async (text) => {
    expect(await read(text)).toEqual({ states: { x: "-k*x" }, outputs: { y: "x" }, inputs: [], known: [] });
  });
});

describe("what a script does to its model", () => {
  test("set_parameter_values, add_outputs and known_ic", async () => {
    const text = `${DECAY}value = 3\nfixed = set_parameter_values(ode, OrderedDict(a => Nemo.QQ(value, 2)))
      more = add_outputs(fixed, Dict("z" => x^2))\nassess_identifiability(more, known_ic = [x])`;
    expect(await read(text)).toMatchObject({
      states: { x: "-3*b*x/2" },
      outputs: { y: "x", z: "x^2" },
      known: ["x_0"],
      experiments: { stated: { initial: { x: "x_0" } } },
    });
    expect((await read(text, { model: "ode" })).states).toEqual({ x: "-a*b*x" });
    expect((await read(text, generic)).experiments).toBeUndefined();
  });

  test("each function's model gets the measured quantities beside it", async () => {
    const maker = (name, output) =>
      `function ${name}()\nps = @parameters k\n@variables t x(t) y(t)\neqs = [D(x) ~ -k*x]
       measured_quantities = [y ~ ${output}]\nend\n`;
    const text = maker("one", "x") + maker("two", "x^2");
    expect((await read(text, { model: "one" })).outputs).toEqual({ y: "x" });
    expect((await read(text, { model: "two" })).outputs).toEqual({ y: "x^2" });
  });

  test.each([
    [`${DECAY}other = @ODEmodel(x'(t) = -c*x(t), y(t) = x(t))`, "other"],
    [`${DECAY}ode = @ODEmodel(x'(t) = -c*x(t), y(t) = x(t))`, "2"],
    ["a := [diff(x(t), t) = x(t), y(t) = x(t)]:\nb := [diff(x(t), t) = -c*x(t), y(t) = x(t)]:", "b"],
    ["a <- rxode2({d/dt(x) = x; y = x})\nb <- rxode2({d/dt(x) = -c*x; y = x})", "b"],
    ["model a\nx -> ; x\nend\nmodel b\nx -> ; c*x\nend", "b"],
  ])("%j needs the option model", async (text, model) => {
    expect(await refusal(text)).toMatch(new RegExp(`a second model; choose one with --model.*, ${model}$`));
    expect((await read(text, { model })).states).toEqual({ x: "-c*x" });
    expect(await refusal(text, { model: "z" })).toMatch(/--model: the file has no model z/);
  });

  test.each([
    [`${DECAY}ode = rescale(ode)`, /Not read: line 2 \(ode = rescale\(ode\)\)/],
    [`${DECAY}include("changes.jl")`, /Not read: line 2 \(include/],
    [`${DECAY}ode.x_equations[x] = -x`, /Not read: line 2/],
    [`${DECAY}assess_identifiability(ode, unheard_of = [a])`, /Not read: line 2 \(unheard_of = \[a\]\)/],
    [
      `${DECAY}assess_identifiability(ode)\nassess_identifiability(ode, known_ic = [x])`,
      /answers line 2.*--model.*\(3\)/,
    ],
    [`a = 0.5\n${DECAY}`, /gives a a value \(line 1\).*--known a/],
    ["@ODEmodel(x'(t) = u - x(t), y(t) = x(t))", /write u\(t\)/],
    [
      `${SYSTEM}sys = ODESystem([D(x) ~ k, y ~ x], t; discrete_events = [1 => [x ~ 0]])`,
      /Not read: line 4 \(discrete_ev/,
    ],
    [`${SYSTEM}eqs = [D(x) ~ k, y ~ x]\nfor i in 1:2\npush!(eqs, D(y) ~ i)\nend`, /Not read: line 5/],
    [`${SYSTEM}if fast\nc = 2\nend\neqs = [D(x) ~ c*k, y ~ x]`, /Not read: line 4/],
    [`${DECAY}fixed = set_parameter_values(ode, table)`, /Not read: line 2 \(table\)/],
    [`${SYSTEM}eqs = [D(x) ~ k, y ~ x]`, /does not say what is measured.*: y\./],
    ["dx1/dt=-k*x1+u1; y1=x1", /"inputs: u1"/],
    ["A -> B; k\ny = B", /line 1 does not depend on the reactants/],
    ["model m\nA -> B; k*A\ny = B\nend", /"=" gives y a value at the start/],
    ["sys := [diff(x(t), t) = -k*x(t), y(t) = x(t)]:\nsys := subs(k = 1, sys):", /Not read: line 2/],
    ["sys := [diff(x(t), t) = -k*x(t), y(t) = x(t)]:\nk := 1:", /Not read: line 2/],
    ["B_:={y,x}$ C_:={df(x,t)=-k*x, y=x}$\nk:=1$", /Not read: line 2/],
    ["m <- rxode2({d/dt(x) = -k*x; y = x})\nn <- m |> ini({k <- fix(2)})", /Not read: line 2/],
    ["m <- rxode2({d/dt(x) = -k*x; y = x})\nm <- m %>% model(k <- 2)", /Not read: line 2/],
  ])("%j gets a notice", async (text, notice) => {
    expect(await noticesOf(text)).toMatch(notice);
  });
});

test.each([
  ["$PK\nCL = THETA(1)\n$DES\nDADT(1) = -CL*A(1)", /^unsupported: line 1, .*NONMEM.*write each DADT/],
  ["% model\nsyms m a\nx = [m]';\nf = [-a*m];", /^unsupported: line 2, .*MATLAB/],
  ["function dx = rhs(t, x)\ndx(1) = -x(1);\nend", /MATLAB/],
  ["def rhs(t, x):\n    return -x", /Python/],
  ["m = @DDSmodel(x(t + 1) = a*x(t), y(t) = x(t))", /^unsupported: .*discrete time/],
  ["x(k + 1) = a*x(k)", /discrete time/],
  ["x[n+1] = a*x[n]", /discrete time/],
  ["x' = -z\n0 = z^2 - x", /^unsupported: line 2, .*implicit algebraic/],
  ["x' = -z\nx + z = total", /implicit algebraic/],
  [`${SYSTEM}eqs = [D(x) ~ y, 0 ~ x - y^2]`, /line 4, column 18: an implicit algebraic/],
  [`${SYSTEM}eqs = [D(x) ~ y, x ~ y^2]`, /implicit algebraic/],
  ["model m\nA -> ; k*A\n0 = A - k\nend", /implicit algebraic/],
  [`${SYSTEM}sys = ODESystem([D(x) ~ k], t; systems = [a, b])`, /composed of others/],
  [`${SYSTEM}sys = ODESystem([D(v) ~ k for v in xs], t)`, /line 4/],
  [`${SYSTEM}sys = ODESystem(build(), t)`, /those that code builds are not read/],
  [`${SYSTEM}sys = ODESystem([D(x) ~ k], t)\nassess_identifiability(sys, measured_quantities = more)`, /no more/],
  [`${DECAY}set_parameter_values(ode, Dict(c => 1))`, /line 2, .*no parameter c/],
  ["model({\nlinCmt() ~ add(sd)\n})", /linCmt\(\) is read with the names/],
  ["model({\nif (t > 1) {k <- 0}\nd/dt(x) <- -k*x\n})", /"if" is not read/],
  ["A -> B\ny = B", /has no rate/],
  ["k, A <--> B", /needs two rates/],
  ["k, 0.5 A --> B", /whole number of A/],
])("%j is refused", async (text, message) => {
  expect(await refusal(text)).toMatch(message);
});
