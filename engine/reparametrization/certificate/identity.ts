// Proves that two expressions are equal, expanding as little as it can: nested rate laws explode.
import { QQ, type Rational } from "../../algebra/arithmetic/rational.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { liftedView, viewAsWritten } from "../../identifiability/non-rational/rational-view.ts";
import { childrenOf, isRational, number, power, product, sum, topologicalOrder } from "../../model/expression.ts";
import { toRationalFunction } from "../../model/rational.ts";
import type { Expression } from "../../model/types.ts";

/** A coefficient times powers of atoms, which are given by number: names, and sums without a common factor. */
interface Product {
  readonly coefficient: Rational;
  readonly powers: ReadonlyMap<number, number>;
}

interface Atom {
  readonly expression: Expression;
  readonly terms?: readonly Product[];
}

const ONE: Product = { coefficient: QQ.one, powers: new Map() };

function times(a: Product, b: Product, exponent = 1): Product {
  const powers = new Map(a.powers);
  for (const [atom, own] of b.powers) {
    const total = (powers.get(atom) ?? 0) + own * exponent;
    if (total === 0) powers.delete(atom);
    else powers.set(atom, total);
  }
  return { coefficient: QQ.mul(a.coefficient, QQ.pow(b.coefficient, exponent)), powers };
}

const keyOf = ({ powers }: Product) => [...powers].sort((a, b) => a[0] - b[0]).join(" ");

/**
 * Every step replaces an expression by an equal one, and gives expressions that differ by a rescaling of their names
 * the same atoms. So the two sides mostly cancel term by term, and only what is left is expanded.
 */
export class IdentityProver {
  private readonly atoms: Atom[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly forms = new Map<Expression, Product>();
  private readonly modulus: Polynomial | undefined;

  /** Identities may use that `modulus`, the minimal polynomial of a constant, is zero. */
  constructor(modulus?: Polynomial) {
    this.modulus = modulus;
  }

  /** No denominator of either side may be identically zero. With terms that cannot be lifted, false proves nothing. */
  areEqual(left: Expression, right: Expression): boolean {
    if (left === right) return true;
    if (isRational([left, right])) return this.areEqualRational([left, right]);
    if (this.areEqualRational(viewAsWritten([left, right]).formulas)) return true;
    // A term that cannot be lifted, such as the root of a sum, is mostly written alike on both sides.
    const rest = viewAsWritten([left, right], (term) => liftedView([term]) === null).formulas;
    const view = liftedView([left, right]) ?? liftedView(rest);
    return view !== null && this.areEqualRational(view.formulas);
  }

  private areEqualRational([left, right]: readonly Expression[]): boolean {
    const [a, b] = [this.formOf(left), this.formOf(right)];
    const rest = this.sumOf([a, { ...b, coefficient: QQ.neg(b.coefficient) }]);
    if (QQ.isZero(rest.coefficient)) return true;
    const { numerator } = toRationalFunction(this.expressionOf(rest));
    return this.modulus ? numerator.divideExactly(this.modulus) !== null : numerator.isZero();
  }

  /** The factors above the line that show without expanding. Two that differ only by a monomial are the same node. */
  factorsAbove(formula: Expression): Expression[] {
    const above = [...this.formOf(formula).powers].filter(([, exponent]) => exponent > 0);
    return above.map(([atom]) => this.atoms[atom].expression);
  }

  private formOf(root: Expression): Product {
    for (const node of topologicalOrder([root], this.forms)) this.forms.set(node, this.normalForm(node));
    return this.forms.get(root) as Product;
  }

  private normalForm(node: Expression): Product {
    const operands = childrenOf(node).map((child) => this.forms.get(child) as Product);
    switch (node.kind) {
      case "number":
        return { ...ONE, coefficient: node.value };
      case "symbol":
        return this.atom(`name ${node.name}`, () => ({ expression: node }));
      case "power":
        return times(ONE, operands[0], node.exponent);
      case "product":
        return operands.reduce((total, factor) => times(total, factor), ONE);
      case "sum":
        return this.sumOf(operands);
      default:
        throw new RangeError("only rational expressions are compared exactly");
    }
  }

  private sumOf(operands: readonly Product[]): Product {
    const like = new Map<string, Product>();
    for (const term of operands.flatMap((operand) => this.distributed(operand))) {
      const key = keyOf(term);
      like.set(key, { ...term, coefficient: QQ.add(term.coefficient, like.get(key)?.coefficient ?? QQ.zero) });
    }
    const terms = [...like.values()].filter(({ coefficient }) => !QQ.isZero(coefficient));
    if (terms.length <= 1) return terms[0] ?? { ...ONE, coefficient: QQ.zero };
    const present = new Set(terms.flatMap(({ powers }) => [...powers.keys()]));
    const lowest = [...present].map(
      (atom) => [atom, Math.min(...terms.map(({ powers }) => powers.get(atom) ?? 0))] as const,
    );
    // A sum in some denominator is left where it is, or every term would be multiplied by it.
    const shared = lowest.filter(([atom, exponent]) => (this.atoms[atom].terms ? exponent > 0 : exponent !== 0));
    const sorted = terms
      .map((term) => times(term, { ...ONE, powers: new Map(shared) }, -1))
      .map((term) => ({ term, key: keyOf(term) }))
      .sort((a, b) => (a.key < b.key ? -1 : 1));
    const leading = { ...ONE, coefficient: sorted[0].term.coefficient };
    const monic = sorted.map(({ term }) => times(term, leading, -1));
    const key = monic.map((term, index) => `${QQ.format(term.coefficient)} ${sorted[index].key}`).join("+");
    const atom = this.atom(key, () => ({
      terms: monic,
      expression: sum(monic.map((term) => this.expressionOf(term))),
    }));
    return times(atom, { coefficient: leading.coefficient, powers: new Map(shared) });
  }

  /** A term with just one sum above the line is multiplied out, which cannot make it much longer. */
  private distributed(term: Product): readonly Product[] {
    const sums = [...term.powers].filter(([atom, exponent]) => exponent > 0 && this.atoms[atom].terms);
    if (sums.length !== 1 || sums[0][1] !== 1) return [term];
    const rest = times(term, { ...ONE, powers: new Map(sums) }, -1);
    return (this.atoms[sums[0][0]].terms as Product[]).map((part) => times(rest, part));
  }

  private atom(key: string, create: () => Atom): Product {
    if (!this.numbers.has(key)) this.numbers.set(key, this.atoms.push(create()) - 1);
    return { ...ONE, powers: new Map([[this.numbers.get(key) as number, 1]]) };
  }

  private expressionOf({ coefficient, powers }: Product): Expression {
    const factors = [...powers].map(([atom, exponent]) => power(this.atoms[atom].expression, exponent));
    return product([number(coefficient), ...factors]);
  }
}
