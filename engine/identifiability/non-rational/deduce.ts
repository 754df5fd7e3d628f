// What follows from the meaning of the added names, which the lifted model has forgotten: x and n determine x^n, and
// K^n and n determine K.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, rational } from "../../algebra/arithmetic/rational.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { substitute, symbol } from "../../model/expression.ts";
import { formulasOf } from "../../model/model.ts";
import { parseExpression } from "../../model/parse.ts";
import { variable } from "../../model/rational-model.ts";
import { argumentOf } from "../../model/series/program.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Identifiability } from "../../result.ts";
import { TermBasis } from "../local/terms/basis.ts";
import { isExponential } from "../local/terms/forms.ts";
import { Jacobian } from "../points.ts";
import { readExponents } from "./exponents.ts";
import type { Lifting } from "./lift.ts";

/** The names that the original's data determine at first sight. */
export function measuredNames(original: Model): string[] {
  const outputs = original.experiments ? [] : [...original.outputs.values()];
  const observed = outputs.flatMap((output) => (output.kind === "symbol" ? [output.name] : []));
  return [...original.known, ...original.inputs, ...observed];
}

/** The formulas, in the lifted model's names, that its analysis shows to be determined. */
export function formulasShownBy({ parameters, states, functions }: Identifiability): Expression[] {
  const verdicts = [...Object.entries(parameters), ...Object.entries(states)];
  return [
    ...verdicts.flatMap(([name, verdict]) => (verdict === "global" ? symbol(name) : [])),
    ...(functions ?? []).map((formula) => parseExpression(formula)),
  ];
}

/** The names, old and added, that are determined if these formulas are. */
export function determinedBy(formulas: readonly Expression[], lifting: Lifting, random: Random): Set<string> {
  const deduction = new Deduction(lifting, random);
  let size = -1;
  for (let names = deduction.learn(formulas); ; names = deduction.learn(readExponents(lifting, names, random).shown)) {
    if (names.size === size) return names;
    size = names.size;
  }
}

/** It reasons on forms: rational functions of the old names, of logarithms and of whole terms. */
class Deduction {
  private readonly basis: TermBasis;
  private readonly terms: ReadonlyMap<string, Expression>;
  /** Names of either model, and variables of the forms. */
  private readonly determined = new Set<string>();
  /** Determined forms that still have a variable which is not. */
  private pending: RationalFunction[] = [];

  constructor(
    { original, added }: Lifting,
    private readonly random: Random,
  ) {
    this.basis = new TermBasis(formulasOf(original));
    this.terms = new Map(added.map(({ name, term }) => [name, term]));
  }

  /** Takes determined formulas in the lifted model's names, and gives all the names that are determined so far. */
  learn(formulas: readonly Expression[]): Set<string> {
    for (const formula of formulas) if (formula.kind === "symbol") this.determined.add(formula.name);
    this.pending.push(...substitute(formulas, this.terms).map((formula) => this.basis.forms.of(formula)));
    for (let size = -1; size < this.determined.size; ) {
      size = this.determined.size;
      this.pending = this.pending.filter((form) => this.openIn(form).length > 0);
      const forms = [...this.pending, ...this.pending.flatMap((form) => this.logarithmOf(form) ?? [])];
      for (const name of [...forms.flatMap((form) => this.solved(form)), ...this.solvedTogether(forms)])
        this.settle(name);
    }
    for (const [name, term] of this.terms) {
      if (this.openIn(this.basis.forms.of(term)).length === 0) this.determined.add(name);
    }
    return new Set([...this.determined].filter((name) => !name.startsWith("#")));
  }

  private openIn({ variables }: RationalFunction): string[] {
    const isDetermined = (name: string) => this.determined.has(name);
    return variables.filter((name) => !isDetermined(name) && !this.basis.forms.namesIn(name).every(isDetermined));
  }

  /** Logarithms and exponentials are one-to-one, so what is inside a determined one is determined. */
  private settle(name: string): void {
    if (this.determined.has(name)) return;
    this.determined.add(name);
    const { forms } = this.basis;
    const [base, term] = [forms.bases.get(name), forms.opaque.get(name)];
    if (base && this.basis.signOf(base) !== 0) this.pending.push(RationalFunction.of(base.polynomial));
    if (term && isExponential(term)) this.pending.push(forms.of(argumentOf(term)));
  }

  /** The one open variable, if the form is a one-to-one function of it. */
  private solved(form: RationalFunction): string[] {
    const open = this.openIn(form);
    const isLinear = (name: string) => form.numerator.degreeIn(name) <= 1 && form.denominator.degreeIn(name) <= 1;
    return open.length === 1 && isLinear(open[0]) ? open : [];
  }

  /** From the forms that are linear in all their open variables. Whole terms may be related, so no coefficient holds one. */
  private solvedTogether(forms: readonly RationalFunction[]): string[] {
    const linear = forms.filter((form) => {
      const open = this.openIn(form);
      const isPlain = (name: string) => !open.includes(name) && !this.basis.forms.hidesAnything(name);
      return open.length > 1 && open.every((name) => form.derivative(name).variables.every(isPlain));
    });
    const open = variablesOf(linear.map((form) => ({ variables: this.openIn(form) })));
    const jacobian = new Jacobian(open, this.random);
    const span = jacobian.span(linear);
    return open.filter((name) => span.contains(jacobian.row(variable(name))));
  }

  /** For a product of powers of positive variables, with a determined factor in front: the sum of their logarithms. */
  private logarithmOf(form: RationalFunction): RationalFunction | null {
    const open = this.openIn(form);
    const [above, below] = [form.numerator, form.denominator].map((part) => part.collect(open));
    if (above.length > 1 || below.length > 1) return null;
    let total = RationalFunction.constant(QQ, QQ.zero);
    for (const [index, name] of open.entries()) {
      const logarithm = this.logarithmOfVariable(name);
      if (!logarithm) return null;
      total = total.add(logarithm.scale(rational(above[0].exponents[index] - below[0].exponents[index])));
    }
    return total;
  }

  /** Null unless the variable is positive: an exponential, or a name that stands under a root, power or logarithm. */
  private logarithmOfVariable(name: string): RationalFunction | null {
    const { forms } = this.basis;
    const term = forms.opaque.get(name);
    if (term) return isExponential(term) ? forms.of(argumentOf(term)) : null;
    const base = [...forms.bases.values()].find(({ polynomial }) => `${polynomial}` === name);
    return base && this.basis.signOf(base) > 0 ? variable(base.name) : null;
  }
}
