import type { Random } from "../../../algebra/arithmetic/random.ts";
import { QQ } from "../../../algebra/arithmetic/rational.ts";
import { RowSpace } from "../../../algebra/arithmetic/row-space.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { differentiate, symbol, symbolsOf } from "../../../model/expression.ts";
import type { TermBasis } from "./basis.ts";
import { refuse } from "./refusal.ts";
import type { TermValues } from "./term-values.ts";

/**
 * Monomials in names and plain logarithms are independent by construction. Exponents, angles and logarithms that hold
 * other terms or a sum as a denominator may not be: log(1 + sqrt(x)) + log(1 - sqrt(x)) is log(1 - x). Their
 * differentials at random points prove their independence, or else the model is refused. Two experiments are taken
 * together, since a combination that depends on the parameters alone would tie the experiments to each other.
 */
export function checkIndependence(sampler: TermValues, random: Random): void {
  const { basis } = sampler;
  const logarithms = [...basis.forms.bases.keys()].map((name) => RationalFunction.variable(QQ, name));
  const formsOf = (kind: string) => basis.generators.flatMap((g) => (g.kind === kind && !g.base ? [g.form] : []));
  for (const family of [[...logarithms, ...formsOf("exponent")], formsOf("angle")]) {
    if (family.some((form) => isDoubtful(basis, form))) checkFamily(sampler, family, random);
  }
}

function isDoubtful(basis: TermBasis, form: RationalFunction): boolean {
  return form.denominator.termCount > 1 || form.variables.some((name) => basis.forms.hidesAnything(name));
}

function checkFamily(first: TermValues, family: readonly RationalFunction[], random: Random): void {
  const { basis, field } = first;
  const forms = family.toSorted((a, b) => Number(isDoubtful(basis, a)) - Number(isDoubtful(basis, b)));
  const expressions = forms.map((form) => basis.toExpression(form));
  const names = symbolsOf(expressions);
  const differentials = differentiate(expressions, new Map(names.map((name) => [name, symbol(`#d ${name}`)])));
  const columns = forms.flatMap((form, index) => {
    const experiments = form.variables.every((name) => first.isSteady(name)) ? [0] : [0, 1];
    return experiments.map((experiment) => ({ index, experiment }));
  });
  const space = new RowSpace(field, columns.length);
  const direction = (steady: boolean) =>
    names
      .filter((name) => first.isSteady(name) === steady)
      .map((name) => [`#d ${name}`, field.random(random)] as const);
  for (let grew = true; grew; ) {
    const sampler = first.withOtherParameters();
    const shared = direction(true);
    const values = [0, 1].map(() =>
      sampler.experiment().evaluate(differentials, new Map([...shared, ...direction(false)])),
    );
    grew = space.add(columns.map(({ index, experiment }) => values[experiment][index]));
  }
  const pivots = new Set(space.pivots);
  const tied = columns.find(({ index }, column) => !pivots.has(column) && isDoubtful(basis, forms[index]));
  if (tied) {
    throw refuse(
      expressions[tied.index],
      "it is constant in disguise, or tied to the model's other exponents and logarithms",
    );
  }
}
