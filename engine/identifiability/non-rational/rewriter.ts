import { QQ, type Rational, rational } from "../../algebra/arithmetic/rational.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import {
  call,
  divide,
  mapChildren,
  negate,
  number,
  ONE,
  power,
  product,
  realPower,
  substitute,
  subtract,
  sum,
  symbol,
  topologicalOrder,
  ZERO,
} from "../../model/expression.ts";
import type { NonRational } from "../../model/graph.ts";
import { claimName } from "../../model/model.ts";
import { fromRationalFunction } from "../../model/rational.ts";
import type { Expression } from "../../model/types.ts";
import type { Generator, TermBasis } from "../local/terms/basis.ts";
import { type Base, isExponential } from "../local/terms/forms.ts";
import { excerpt } from "../local/terms/refusal.ts";

/** A name that stands for a term. */
export interface AddedName {
  readonly name: string;
  /** In the old names. */
  readonly term: Expression;
  /** For an exponential or a real power: its logarithm, as a form of the basis. */
  readonly exponent?: RationalFunction;
  /** For the tangent of half an angle: that angle. */
  readonly angle?: Expression;
  /** For a root: the old name, which is this one to the power `index`. */
  readonly replaces?: { readonly name: string; readonly index: number };
}

/** Its differential is `slope`, which is rational in the new names, times that of `argument`. */
interface ChainedName extends AddedName {
  readonly argument: Expression;
  readonly slope: Expression;
}

/** The terms have no rational form in independent names, or only one of hopeless degree. */
export class NotLiftable extends Error {}

/** The degrees of the lifted model grow with this, and its fibre is out of reach well before. */
const MOST_POWER = 24n;

/** Writes expressions rationally, in the old names and added ones that obey no algebraic relation. */
export class Rewriter {
  readonly added: ChainedName[] = [];
  private readonly images = new Map<Expression, Expression>();
  private readonly names = new Map<Generator | Base, Expression>();

  /** Throws NotLiftable. */
  constructor(
    private readonly basis: TermBasis,
    private readonly taken: Set<string>,
    private readonly mostRootPower = MOST_POWER,
  ) {
    for (const base of basis.forms.bases.values()) {
      if (basis.signOf(base) === 0) throw new NotLiftable(`the sign of ${excerpt(basis.absolute(base))} is not known`);
    }
    for (const generator of basis.generators) {
      if (generator.base && generator.unit.den > 1n) this.replaceByRoot(generator, generator.base);
    }
  }

  /** Throws NotLiftable. */
  rewrite(root: Expression): Expression {
    const image = (node: Expression) => this.images.get(node) as Expression;
    for (const node of topologicalOrder([root], this.images)) {
      const isTerm = node.kind === "call" || node.kind === "realPower";
      if (!this.images.has(node)) this.images.set(node, isTerm ? this.rewriteTerm(node) : mapChildren(node, image));
    }
    return image(root);
  }

  /** A root can only take its radicand's place: beside it, the two would obey a relation. */
  private replaceByRoot(generator: Generator, { polynomial }: Base): void {
    const [name] = polynomial.variables;
    if (polynomial.termCount > 1 || name === undefined || !this.taken.has(name)) {
      throw new NotLiftable(`${excerpt(generator.term)} is a root of more than a single name`);
    }
    const index = smallInteger(rational(generator.unit.den), generator.term);
    const root = this.add(generator, "root", (self) => ({
      term: realPower(symbol(name), number(rational(1, index))),
      argument: symbol(name),
      slope: divide(power(self, 1 - index), number(index)),
      replaces: { name, index },
    }));
    this.images.set(symbol(name), power(root, index));
  }

  private rewriteTerm(term: NonRational): Expression {
    if (term.kind === "call" && term.name === "log") {
      const form = this.basis.forms.of(term);
      const images = form.variables.map((name) => [name, this.variable(name)] as const);
      return substitute([fromRationalFunction(form)], new Map(images))[0];
    }
    const coordinates = [...this.basis.coordinatesOf(term)];
    if (isExponential(term)) return product(coordinates.map(([g, times]) => this.exponential(g, times, term)));
    let [cosine, sine] = [ONE, ZERO];
    for (const [generator, times] of coordinates) {
      const count = smallInteger(QQ.div(times, generator.unit), term);
      const tangent = product([number(Math.sign(count)), this.halfTangent(generator)]);
      const norm = sum([ONE, power(tangent, 2)]);
      const [c, s] = [subtract(ONE, power(tangent, 2)), product([number(2), tangent])].map((top) => divide(top, norm));
      for (let step = 0; step < Math.abs(count); step++) {
        [cosine, sine] = [
          sum([product([cosine, c]), negate(product([sine, s]))]),
          sum([product([cosine, s]), product([sine, c])]),
        ];
      }
    }
    return (term as Extract<Expression, { kind: "call" }>).name === "sin" ? sine : cosine;
  }

  private variable(name: string): Expression {
    const { bases, opaque } = this.basis.forms;
    const base = bases.get(name);
    if (!base) return this.rewrite(opaque.get(name) ?? symbol(name));
    const inside = this.basis.absolute(base);
    return this.add(base, "log", () => ({
      term: call("log", inside),
      argument: inside,
      slope: power(this.rewrite(inside), -1),
    }));
  }

  private exponential(generator: Generator, times: Rational, term: NonRational): Expression {
    const { base, unit } = generator;
    if (base && unit.den === 1n) return power(this.rewrite(this.basis.absolute(base)), smallInteger(times, term));
    if (base) {
      const exponent = smallInteger(QQ.mul(times, rational(unit.den)), term, this.mostRootPower);
      return power(this.names.get(generator) as Expression, exponent);
    }
    const form = generator.form.scale(unit);
    const name = this.add(generator, "w", (self) => ({
      term: this.basis.exponentialOf(form),
      argument: this.basis.toExpression(form),
      slope: self,
      exponent: form,
    }));
    return power(name, smallInteger(QQ.div(times, unit), term));
  }

  /** Sine and cosine obey a relation; the tangent of half the angle gives both and obeys none. */
  private halfTangent(generator: Generator): Expression {
    const angle = this.basis.toExpression(generator.form.scale(generator.unit));
    return this.add(generator, "tangent", (self) => ({
      term: divide(call("sin", angle), sum([ONE, call("cos", angle)])),
      argument: angle,
      slope: divide(sum([ONE, power(self, 2)]), number(2)),
      angle,
    }));
  }

  private add(
    key: Generator | Base,
    stem: string,
    describe: (self: Expression) => Omit<ChainedName, "name">,
  ): Expression {
    const known = this.names.get(key);
    if (known) return known;
    const name = claimName(`${stem}${this.names.size + 1}`, this.taken);
    this.names.set(key, symbol(name));
    this.added.push({ name, ...describe(symbol(name)) });
    return symbol(name);
  }
}

function smallInteger({ num }: Rational, term: Expression, most = MOST_POWER): number {
  if (num <= most && -num <= most) return Number(num);
  throw new NotLiftable(`${excerpt(term)} would need a power above ${most}`);
}
