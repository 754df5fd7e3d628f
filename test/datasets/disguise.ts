import {
  differentiate,
  number,
  power,
  product,
  substitute,
  subtract,
  sum,
  symbol,
} from "../../engine/model/expression.ts";
import { parametersOf, substituteInModel } from "../../engine/model/model.ts";

/**
 * The same model after a random birational change of its unknown parameters, and one of its states.
 * `functions` of the old parameters come back in the new ones.
 */
export function disguise(original, functions, random) {
  const pick = (list) => list[random.below(list.length)];
  const small = () => number(pick([-2, -1, 1, 2, 3]));
  const unknown = parametersOf(original).filter((name) => !original.known.includes(name));
  let model = original;
  let images = functions;

  for (let step = 0; step < 2 && unknown.length > 0; step++) {
    const [name, other] = random.shuffle(unknown);
    const partner = other ? symbol(other) : number(2);
    const image = pick([
      sum([symbol(name), product([small(), partner])]),
      product([symbol(name), partner]),
      product([symbol(name), power(partner, -1)]),
    ]);
    model = substituteInModel(model, new Map([[name, image]]));
    images = substitute(images, new Map([[name, image]]));
  }

  // The old state is scale * x + shift, where the shift is free of x.
  const [name, other] = random.shuffle([...model.states.keys()]);
  const factor = () => pick([small(), ...unknown.map(symbol)]);
  const scale = factor();
  const shift = product([factor(), other ? symbol(other) : small()]);
  model = substituteInModel(model, new Map([[name, sum([product([scale, symbol(name)]), shift])]]));
  const rate = product([subtract(model.states.get(name), differentiate([shift], model.states)[0]), power(scale, -1)]);
  return { model: { ...model, states: new Map([...model.states, [name, rate]]) }, functions: images };
}
