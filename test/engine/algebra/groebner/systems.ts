import { QQ, rational } from "../../../../engine/algebra/arithmetic/rational.ts";
import { unflatten } from "../../../../engine/algebra/groebner/flatten.ts";
import { basisOverRationals } from "../../../../engine/algebra/groebner/over-rationals.ts";
import { unpackSupport } from "../../../../engine/algebra/groebner/packing.ts";
import { Polynomial } from "../../../../engine/algebra/polynomial/polynomial.ts";
import { inlineExecutor } from "../../../../engine/pipeline/inline-executor.ts";
import { runSingular } from "../../../support/singular.ts";

export { katsura, names, planted } from "../../../../bench/standard-systems.ts";

/** The reconstructed fractions as they are, without bringing them to lowest terms. */
export async function rationalBasis(polynomials, options, executor = inlineExecutor()) {
  const { support, coefficients } = await basisOverRationals(polynomials, options, executor);
  const values = coefficients
    .flatMap((line) => Buffer.from(line).toString().split(" "))
    .map((text) => text.split("/").map(BigInt))
    .map(([num, den = 1n]) => ({ num, den }));
  return unflatten(unpackSupport(support), values, QQ, options.variables);
}

export function randomPolynomial(random, field, variables, { terms = 4, degree = 3 } = {}) {
  const list = Array.from({ length: 1 + random.below(terms) + 1 }, () => {
    const exponents = variables.map(() => 0);
    for (let step = random.below(degree + 1); step > 0; step--) exponents[random.below(variables.length)]++;
    const coefficient =
      field === QQ ? rational(random.below(41) - 20, 1 + random.below(5)) : random.below(field.characteristic);
    return { exponents, coefficient };
  });
  return Polynomial.fromTerms(field, variables, list);
}

export function randomSystem(random, field, variables, count, shape = {}) {
  return Array.from({ length: count }, () => randomPolynomial(random, field, variables, shape));
}

export function randomOrder(random, variables) {
  const cut = 1 + random.below(variables.length - 1);
  return {
    variables,
    blocks: [undefined, [cut, variables.length - cut], variables.map(() => 1)][
      random.below(variables.length > 3 ? 2 : 3)
    ],
    weights: random.below(2) ? variables.map(() => 1 + random.below(4)) : undefined,
  };
}

function singularRing(characteristic, { variables, blocks = [variables.length], weights = variables.map(() => 1) }) {
  const rest = [...weights];
  return `ring r = ${characteristic}, (${variables}), (${blocks.map((size) => `wp(${rest.splice(0, size)})`)});`;
}

export const singularIdeal = (polynomials) => `ideal(${polynomials.join(",") || 0})`;

/** Evaluates one expression for each case in its ring, all in one run. */
export function askSingular(cases, expression, prelude = () => "") {
  const script = cases.map(
    (item) => `${singularRing(item.field.characteristic, item.order)} ${prelude(item)} ${expression(item)}; kill r;`,
  );
  return runSingular(`LIB "general.lib"; option(redSB); option(redTail);\n${script.join("\n")}`);
}

/** Whether each case's `basis` is, in order, Singular's reduced monic basis of its `system`. */
export function agreesWithSingular(cases) {
  const answers = askSingular(
    cases,
    () => "size(ours) == size(theirs) && size(ideal(matrix(ours) - matrix(theirs))) == 0",
    ({ system, basis }) =>
      `ideal ours = ${singularIdeal(basis)}; ideal theirs = simplify(std(${singularIdeal(system)}), 3);
       intvec places = sortvec(theirs); if (size(theirs) > 0) { theirs = theirs[places]; }`,
  );
  return answers.map((answer) => answer === "1");
}
