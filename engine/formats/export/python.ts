import { symbolsOf } from "../../model/expression.ts";
import { modelToJson } from "../../model/json.ts";
import { parametersOf } from "../../model/model.ts";
import { Binding, type Notation, PLAIN } from "../../model/print.ts";
import { nominalValues } from "../../model/simulation/simulate.ts";
import type { Expression, Model } from "../../model/types.ts";
import { asciiName, comments, hasClock, renameFor, withoutClock } from "./names.ts";

const RESERVED =
  `False None True and as assert async await break class continue def del elif else except finally for from
  global if import in is lambda nonlocal not or pass raise return try while with yield
  np state parameters inputs`.split(/\s+/);

const PYTHON: Notation = {
  ...PLAIN,
  power: (base, { text, binding }) => `${base}**${binding === Binding.atom ? text : `(${text})`}`,
  squareRoot: (argument) => `np.sqrt(${argument})`,
  call: (name, argument) => `np.${name}(${argument})`,
};

const SIMULATE = `def simulate(times, parameters=None, initial=None, inputs=None, **options):
    """Returns each output at the given times. The initial values hold at the first of them.

    The three dictionaries override the nominal values above. Other options go to solve_ivp.
    """
    parameters = _complete(PARAMETERS, parameters)
    initial = _complete(INITIAL, initial)
    inputs = _complete(INPUTS, inputs)
    solution = solve_ivp(
        rates,
        (times[0], times[-1]),
        list(initial.values()),
        t_eval=times,
        args=(parameters, inputs),
        **{"method": "LSODA", "rtol": 1e-8, "atol": 1e-12, **options},
    )
    if not solution.success:
        raise RuntimeError(solution.message)
    rows = [outputs(t, state, parameters, inputs) for t, state in zip(solution.t, solution.y.T)]
    return dict(zip(OUTPUTS, np.array(rows, dtype=float).T))


def _complete(nominal, given):
    values = {**nominal, **(given or {})}
    unknown = [name for name in values if name not in nominal]
    if unknown:
        raise ValueError(f"the model has no {', '.join(unknown)}")
    missing = [name for name, value in values.items() if value is None]
    if missing:
        raise ValueError(f"give a value for {', '.join(missing)}")
    return values


if __name__ == "__main__":
    times = np.linspace(0, 10, 101)
    columns = simulate(times)
    print("t", *columns, sep=",")
    for row in zip(times, *columns.values()):
        print(*row, sep=",")`;

/** Local variables get names that Python allows. The keys of the dictionaries keep the model's own. */
export function writePython(original: Model, notes: readonly string[]): string[] {
  const clock = hasClock(original);
  const { model, originals } = renameFor(
    clock ? withoutClock(original) : original,
    asciiName,
    clock ? RESERVED : [...RESERVED, "t"],
  );
  const key = (name: string) => JSON.stringify(originals.get(name) ?? name);
  const parameters = parametersOf(model).filter((name) => name !== "t");
  const states = [...model.states.keys()];
  const values = nominalValues(model);
  const dictionary = (title: string, names: readonly string[], prefix = "") => {
    const value = (name: string) => (values.has(name) ? prefix + float(values.get(name) as number) : "None");
    const entries = names.map((name) => `    ${key(name)}: ${value(name)},`);
    return entries.length > 0 ? [`${title} = {`, ...entries, "}"] : [`${title} = {}`];
  };
  const functionOf = (title: string, table: ReadonlyMap<string, Expression>) => {
    const used = new Set(symbolsOf(table.values()));
    const { definitions = {}, outputs } = modelToJson(
      { states: new Map(), outputs: table, inputs: [], known: [] },
      PYTHON,
    );
    const body = [
      `[${states.join(", ")}] = state`,
      ...parameters.filter((name) => used.has(name)).map((name) => `${name} = parameters[${key(name)}]`),
      ...model.inputs.filter((name) => used.has(name)).map((name) => `${name} = inputs[${key(name)}](t)`),
      ...Object.entries(definitions).map(([name, value]) => `${name} = ${value}`),
      "return [",
      ...Object.entries(outputs).map(([name, value]) => `    ${value},  # ${name}`),
      "]",
    ];
    return [`def ${title}(t, state, parameters, inputs):`, ...body.map((line) => `    ${line}`), "", ""];
  };
  return [
    '"""An ODE model for SciPy. Import `simulate`, or run this file for a table of the outputs."""',
    "",
    ...comments("#", notes),
    "import numpy as np",
    "from scipy.integrate import solve_ivp",
    "",
    "# None stands for a value that the model does not give. An input is a function of time.",
    ...dictionary("PARAMETERS", parameters),
    ...dictionary("INITIAL", states),
    ...dictionary("INPUTS", model.inputs, "lambda t: "),
    `KNOWN = [${model.known.map(key).join(", ")}]`,
    `OUTPUTS = [${[...model.outputs.keys()].map(key).join(", ")}]`,
    "",
    "",
    ...functionOf("rates", model.states),
    ...functionOf("outputs", model.outputs),
    SIMULATE,
  ];
}

function float(value: number): string {
  return /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
}
