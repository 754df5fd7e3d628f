// From right sides as tokens to expressions: puts in the definitions, and refuses circles and zero denominators.
import type { Field } from "../../algebra/arithmetic/field.ts";
import { randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import { Random } from "../../algebra/arithmetic/random.ts";
import { InputError, type Place } from "../../errors.ts";
import { evaluate, substitute, symbol, symbolsOf, topologicalOrder } from "../../model/expression.ts";
import { buildAt, type Callable, invalidAt, parseTokens, type Scope, zeroDenominator } from "../../model/parse.ts";
import type { Token } from "../../model/tokens.ts";
import type { Expression } from "../../model/types.ts";
import type { Equation, Functions, Source } from "./source.ts";

/** Functions that call each other twice grow exponentially. Real models stay far below this. */
const MAX_CALLED_NODES = 500_000;

export interface ResolvedEquation extends Equation {
  /** With the definitions put in. */
  readonly value: Expression;
}

export interface Resolved {
  readonly equations: readonly ResolvedEquation[];
  /** Where each name first occurs on a right side, even if it then cancels. */
  readonly uses: ReadonlyMap<string, Token>;
  /** The names that occur as `name(t)`. */
  readonly signals: ReadonlySet<string>;
}

interface Divisor {
  readonly expression: Expression;
  readonly place: Place;
}

/** `given` are definitions from elsewhere. */
export function resolve(
  equations: readonly Equation[],
  { julia, functions, given }: Pick<Source, "julia" | "functions"> & { given?: ReadonlyMap<string, Expression> },
): Resolved {
  const uses = new Map<string, Token>();
  const signals = new Set<string>();
  const divisors: Divisor[] = [];
  const scope: Scope = {
    julia,
    name(token, primes, ofTime) {
      if (primes > 0) {
        throw invalidAt(token, `the derivative ${token.text}' is on a right side; write its rate there instead`);
      }
      if (!uses.has(token.text)) uses.set(token.text, token);
      if (ofTime) signals.add(token.text);
      return symbol(token.text);
    },
    divisor: (expression, place) => divisors.push({ expression, place }),
  };
  const callables = callablesOf(functions ?? new Map(), scope);
  scope.call = (name) => callables.get(name);
  const parsed = equations.map((equation) => ({ ...equation, value: parseTokens(equation.right, scope) }));

  const definitions = new Map(given);
  const filled = (expression: Expression, place: Place) =>
    definitions.size === 0 ? expression : buildAt(place, () => substitute([expression], definitions)[0]);
  for (const { name, value } of inDependencyOrder(parsed.filter(({ kind }) => kind === "let"))) {
    definitions.set(name.text, filled(value, name));
  }
  refuseZero(divisors.map(({ expression, place }) => ({ expression: filled(expression, place), place })));
  return {
    equations: parsed.map((equation) => ({ ...equation, value: filled(equation.value, equation.name) })),
    uses,
    signals,
  };
}

/** A call is replaced by the function's body. */
function callablesOf(functions: Functions, scope: Scope): Map<string, Callable> {
  const callables = new Map<string, Callable>();
  let size = 0;
  for (const [name, { parameters, body }] of functions) {
    // No name that can be typed has a space.
    const slots = parameters.map((parameter) => `${name} ${parameter}`);
    const value = parseTokens(body, {
      julia: scope.julia,
      call: (other) => callables.get(other),
      name: (token, primes, ofTime) =>
        parameters.includes(token.text) ? symbol(`${name} ${token.text}`) : scope.name(token, primes, ofTime),
    });
    const nodes = topologicalOrder([value]).length;
    const build = (...operands: Expression[]) => {
      size += nodes;
      if (size > MAX_CALLED_NODES)
        throw new InputError("unsupported", "with its functions written out, the model is too long");
      return substitute([value], new Map(slots.map((slot, index) => [slot, operands[index]])))[0];
    };
    callables.set(name, { arity: parameters.length, build });
  }
  return callables;
}

/** Each equation after those whose names it uses. Refuses a circle. */
export function inDependencyOrder(equations: readonly ResolvedEquation[]): ResolvedEquation[] {
  const pending = new Map(equations.map((equation) => [equation.name.text, equation]));
  const order: ResolvedEquation[] = [];
  const path = new Map<string, string[]>();
  for (const start of pending.keys()) {
    const stack = [start];
    while (stack.length > 0) {
      const name = stack[stack.length - 1];
      const equation = pending.get(name) as ResolvedEquation;
      const needs = path.get(name) ?? symbolsOf([equation.value]);
      path.set(name, needs);
      const next = needs.pop();
      if (next === undefined) {
        order.push(equation);
        pending.delete(name);
        path.delete(name);
        stack.pop();
      } else if (path.has(next)) throw circle(stack.slice(stack.indexOf(next)), equation.name);
      else if (pending.has(next)) stack.push(next);
    }
  }
  return order;
}

function circle(names: readonly string[], place: Place): Error {
  const shown = names.length > 6 ? [...names.slice(0, 3), "...", ...names.slice(-2)] : names;
  const mend = "write one without the others, as implicit algebraic equations are not supported";
  return invalidAt(place, `a circular definition (${[...shown, names[0]].join(" -> ")}); ${mend}`);
}

/** A divisor that vanishes at a random point modulo each of three primes is zero. Expanding it could take for ever. */
function refuseZero(divisors: readonly Divisor[]): void {
  const random = new Random(1);
  let suspects = divisors.filter(({ expression }) => expression.kind !== "symbol");
  for (let trial = 0; trial < 3 && suspects.length > 0; trial++) {
    const values = valuesAtRandom(
      suspects.map(({ expression }) => expression),
      random,
    );
    suspects = suspects.filter((_, index) => values[index] === 0);
  }
  if (suspects.length > 0) throw zeroDenominator(suspects[0].place);
}

function valuesAtRandom(roots: readonly Expression[], random: Random): number[] {
  const field = randomPrimeField(random);
  // An inner zero denominator is a divisor too, and comes first, so its quotient may take any value.
  const lenient: Field<number> = Object.assign(Object.create(field), {
    inv: (a: number) => field.inv(a || 1),
    pow: (a: number, exponent: number) => field.pow(exponent < 0 ? a || 1 : a, exponent),
  });
  const point = new Map(symbolsOf(roots).map((name) => [name, field.random(random)]));
  const calls = new Map<string, number>();
  return evaluate(roots, lenient, point, (node, operands) => {
    if (node.kind === "realPower" && operands[0] === 0) return 0;
    const key = `${node.kind === "call" ? node.name : "^"}${operands}`;
    if (!calls.has(key)) calls.set(key, field.random(random));
    return calls.get(key) as number;
  });
}
