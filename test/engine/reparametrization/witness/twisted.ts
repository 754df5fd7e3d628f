import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";
import { lieDerivative } from "../../../../engine/model/rational-model.ts";
import { problem } from "./problems.ts";

/** A random observable model over Q(c^degree), after a triangular change of its states over Q(c). So it has an answer. */
export function twistedProblem(seed, order, degree) {
  const random = new Random(seed);
  const pick = (list) => list[random.below(list.length)];
  const names = Array.from({ length: order }, (_, index) => `x${index + 1}`);
  const h = `c^${degree}`;
  const rates = new Map(
    names.map((name, index) => {
      const chain = `${names[index + 1] ?? `${h}*x1`} - ${pick([0, 1, h])}*${name}`;
      return [name, parseRationalFunction(`${chain} + ${pick([0, "u", `x1*${name}`, `u*${name}`])}`)];
    }),
  );
  const twists = names.map((name, index) => [
    name,
    pick([1, "c", "(c + 1)"]),
    `c*${pick([0, 1, ...names.slice(0, index)])}`,
  ]);
  const forward = new Map(
    twists.map(([name, scale, shift]) => [name, parseRationalFunction(`${scale}*${name} + ${shift}`)]),
  );
  const back = new Map();
  for (const [name, scale, shift] of twists) {
    back.set(
      name,
      parseRationalFunction(name)
        .sub(parseRationalFunction(shift).substitute(back))
        .div(parseRationalFunction(`${scale}`)),
    );
  }
  const equations = names.map((name) => `${name}' = ${lieDerivative(forward.get(name), rates).substitute(back)}`);
  const output = parseRationalFunction(pick(["x1", "x1^2", `x1/(x1 + ${h})`])).substitute(back);
  return problem(`${equations.join("; ")}; y = ${output}`, `h = ${h}`, degree);
}
