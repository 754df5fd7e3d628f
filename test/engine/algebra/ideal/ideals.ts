import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { QQ, rational } from "../../../../engine/algebra/arithmetic/rational.ts";
import { Polynomial } from "../../../../engine/algebra/polynomial/polynomial.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";
import { inlineExecutor } from "../../../../engine/pipeline/inline-executor.ts";

export const polynomial = (text) => parseRationalFunction(text).numerator;

export const ideal = (variables, generators) => ({
  variables: variables.split(" "),
  generators: generators.split(",").map(polynomial),
});

export const search = (seed = 1) => ({ random: new Random(seed) });

function randomPolynomial(variables, parameters, degree, random) {
  const pick = (names) => Polynomial.variable(QQ, names[random.below(names.length)]);
  const terms = Array.from({ length: 2 + random.below(2) }, (_, index) => {
    let term = Polynomial.constant(QQ, rational((1 + random.below(3)) * (random.below(2) ? 1 : -1)));
    for (let left = index === 0 ? degree : random.below(degree + 1); left > 0; left--) term = term.mul(pick(variables));
    return parameters.length > 0 && random.below(3) === 0 ? term.mul(pick(parameters)) : term;
  });
  return Polynomial.sum(QQ, terms);
}

/** Sparse generators, some of them products, mixed so that the factors do not show. */
export function randomIdeal(seed, parameters) {
  const random = new Random(seed);
  const variables = ["x", "y", "z", "w"].slice(0, 3 + random.below(2));
  const part = (degree) => randomPolynomial(variables, parameters, degree, random);
  const shared = part(1 + random.below(2));
  const shapes = [() => part(2), () => part(1).mul(part(2)), () => shared.mul(part(1)), () => part(1).pow(2)];
  const [first, ...rest] = Array.from({ length: 2 + random.below(2) }, () => shapes[random.below(shapes.length)]());
  return { variables, generators: [first.add(rest[0].mul(part(1))), ...rest] };
}

/** A Singular script that prints `same` if minAssGTZ finds exactly these components, with these dimensions. */
export function comparison({ variables, generators }, parameters, components) {
  const text = (list) => (list.length > 0 ? list.join(", ") : "0");
  const listed = components.map((component) => `ideal(${text(component.generators)})`);
  return `
    ring r = (${["0", ...parameters]}), (${variables}), dp;
    list theirs = minAssGTZ(ideal(${text(generators)}));
    if (dim(std(theirs[1])) < 0) { theirs = list(); }
    list ours = list(${listed});
    list dimensions = list(${components.map((component) => component.dimension)});
    int matched = 0; int i; int j; int found;
    for (j = 1; j <= size(theirs); j++) {
      found = 0;
      for (i = 1; i <= size(ours); i++) {
        if (size(reduce(ours[i], std(theirs[j]))) + size(reduce(theirs[j], std(ours[i]))) == 0) {
          found = dim(std(theirs[j])) == dimensions[i];
        }
      }
      matched = matched + found;
    }
    if (matched == size(theirs) && matched == size(ours)) { "same"; } else { "different"; }
    kill matched, i, j, found, dimensions, ours, theirs; kill r;`;
}

/** An executor, and the kind of each task that it has run. */
export function recordingExecutor(options) {
  const inner = inlineExecutor(options);
  const kinds = [];
  const map = (task, inputs) => {
    kinds.push(...inputs.map(() => task.kind));
    return inner.map(task, inputs);
  };
  return { executor: { ...inner, map }, kinds };
}
