import type { Random } from "../../../../../engine/algebra/arithmetic/random.ts";

/** A small model with products, squares, quotients, shared parameters, and one or two outputs. */
export function randomModelText(random: Random, stateCount = 2) {
  const pick = (list: string[]) => list[random.below(list.length)];
  const states = Array.from({ length: stateCount }, (_, index) => `x${index}`);
  const weight = () => pick(["a", "b", "c", "d", "2", "a*b", "c^2", "(a + d)"]);
  const term = () => {
    const [x, z] = [pick(states), pick(states)];
    return `${weight()}*${pick([x, x, x, `${x}*${z}`, "u", "1", `${x}/(${weight()} + ${x})`])}`;
  };
  const rates = states.map((state, index) => `${state}' = ${term()} - ${weight()}*${states[(index + 1) % stateCount]}`);
  const output = () => pick([pick(states), `${weight()}*${pick(states)}`, `${pick(states)}^2`, `x0 + ${weight()}*x1`]);
  const outputs = Array.from({ length: 1 + random.below(2) }, (_, index) => `y${index} = ${output()}`);
  return ["inputs: u", ...rates, ...outputs].join("; ");
}
