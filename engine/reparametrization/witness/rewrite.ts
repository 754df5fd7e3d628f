import type { Computation } from "../../algebra/ideal/computation.ts";
import type { Search } from "../../algebra/ideal/ideal.ts";
import { solveUniquely } from "../../algebra/ideal/solve.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import {
  type Functions,
  functionsOf,
  isPolynomialModel,
  lieDerivative,
  mapValues,
  type RationalModel,
  variable,
} from "../../model/rational-model.ts";
import { totalSize } from "../../model/size.ts";
import { numberedNames } from "../names.ts";
import type { ParameterField } from "./extension.ts";

/** In symbols: what a state's new name costs the reader, and a loss that no brevity makes up for. */
const NEW_NAME_COST = 6;
const LOST_FORM_COST = 1e6;

export interface Source {
  /** Observable. */
  readonly system: RationalModel;
  /** Its states in those of the problem's model. */
  readonly projection: Functions;
  readonly field: ParameterField;
  readonly taken: readonly string[];
}

export interface Rewriting {
  /** Over F. */
  readonly system: RationalModel;
  /** The new states in those of the problem's model. */
  readonly states: Functions;
  /** The states of the source in the new ones. */
  readonly change: Functions;
  /** False if a polynomial model has become rational. */
  readonly keepsForm: boolean;
  readonly cost: number;
}

/** An unchanged state keeps its name and place. The others fill the remaining places as z1, z2, ... */
function nameStates(chart: readonly RationalFunction[], { system, projection, taken }: Source): Functions {
  const states = [...system.states.keys()];
  const isState = (f: RationalFunction, name: string) => f.substitute(projection).equals(variable(name));
  const place = (f: RationalFunction) => states.findIndex((name) => f.variables.includes(name));
  const fresh = chart.filter((f) => !states.some((name) => isState(f, name))).sort((a, b) => place(a) - place(b));
  const nextName = numberedNames("state", new Set(taken));
  return new Map(
    states.map((name) => {
      const same = chart.find((f) => isState(f, name));
      return same ? [name, same] : [nextName(), fresh.shift() as RationalFunction];
    }),
  );
}

/** The system over F for these new states, given the old ones in them. Null if a coefficient is outside F. */
export function transport({ system, field }: Source, states: Functions, change: Functions): RationalModel | null {
  const rewrite = (functions: Functions) => field.descendAll(mapValues(functions, (f) => f.substitute(change)));
  const rates = rewrite(mapValues(states, (f) => lieDerivative(f, system.states)));
  const outputs = rates && rewrite(system.outputs);
  return rates && outputs && { states: rates, outputs, inputs: system.inputs };
}

/** The model whose states are the functions of the chart. */
export function* rewriteInChart(
  chart: readonly RationalFunction[],
  source: Source,
  search: Search,
): Computation<Rewriting | null> {
  const named = nameStates(chart, source);
  // A new state may have the name of an old one, so the unknowns get names of their own.
  const unknowns = new Map([...source.system.states.keys()].map((name) => [name, `#old ${name}`]));
  const equations = [...named].map(([name, f]) => f.rename(unknowns).sub(variable(name)));
  const solution = yield* solveUniquely(equations, [...unknowns.values()], search);
  if (!solution) return null;
  const change = new Map([...unknowns.keys()].map((name, index) => [name, solution[index]]));
  const system = transport(source, named, change);
  if (!system) return null;
  const states = mapValues(named, (f) => f.substitute(source.projection));
  const keepsForm = isPolynomialModel(system) || !isPolynomialModel(source.system);
  const renamed = [...states.keys()].filter((name) => !unknowns.has(name)).length;
  // The equations are read more often than the map, so they count twice.
  const written = 2 * totalSize(functionsOf(system)) + totalSize(states.values());
  return {
    system,
    states,
    change,
    keepsForm,
    cost: written + NEW_NAME_COST * renamed + (keepsForm ? 0 : LOST_FORM_COST),
  };
}

function minusSigns({ system, states }: Rewriting): number {
  const functions = [...system.states.values(), ...system.outputs.values(), ...states.values()];
  const coefficients = functions.flatMap((f) => [...f.numerator.coefficients, ...f.denominator.coefficients]);
  return coefficients.filter((coefficient) => coefficient.num < 0n).length;
}

function negateState(rewriting: Rewriting, name: string): Rewriting {
  const { system, states, change } = rewriting;
  const images = new Map([[name, variable(name).neg()]]);
  const mirrored = (functions: Functions) => mapValues(functions, (f) => f.substitute(images));
  const negated = (functions: Functions) =>
    new Map([...functions].map(([key, f]) => [key, key === name ? f.neg() : f]));
  return {
    ...rewriting,
    system: { ...system, states: negated(mirrored(system.states)), outputs: mirrored(system.outputs) },
    states: negated(states),
    change: mirrored(change),
  };
}

/** Changes the signs of new states for as long as that saves minus signs. */
export function preferPositive(rewriting: Rewriting): Rewriting {
  const fresh = [...rewriting.states.keys()].filter((name) => !rewriting.change.has(name));
  const choices = [...fresh.map((name) => negateState(rewriting, name)), fresh.reduce(negateState, rewriting)];
  const better = choices.find((choice) => minusSigns(choice) < minusSigns(rewriting));
  return better ? preferPositive(better) : rewriting;
}
