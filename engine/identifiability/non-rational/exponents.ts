// Reads exponents off a right side that is known as a function, because all its states are observed.
//
// Such a right side is a quotient of two sums of monomials with real exponents, as in x^n*S/(K^n + x^n). In lowest
// terms the two sets of exponents are unique up to one common shift. So the difference of their centroids is
// determined, here n/2. The same holds for any two classes of monomials that the other variables tell apart.
// An exponent that can change sign or place has symmetric centroids, and so is rightly left open.
import { DivisionByZero, type Field } from "../../algebra/arithmetic/field.ts";
import { repeatedProduct } from "../../algebra/arithmetic/power.ts";
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, type Rational, rational } from "../../algebra/arithmetic/rational.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { type Polynomial, variablesOf } from "../../algebra/polynomial/polynomial.ts";
import { fractionField, RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { evaluate, symbol, symbolsOf } from "../../model/expression.ts";
import type { Expression } from "../../model/types.ts";
import { nullAtPole } from "../local/tangent.ts";
import type { Lifting } from "./lift.ts";

/** A product of two such sums still takes only milliseconds. Fewer variables are tried first, and mostly suffice. */
const MAX_TERMS = 300;
/** The direction of all the bases that hold an open parameter. Another parameter set may permute those. */
const OPEN_BASES = "open bases";

/** An added state exp(weight * scale * direction), where the scale depends on parameters and the direction on states. */
interface Power {
  readonly weight: Rational;
  readonly scale: RationalFunction;
  readonly direction: string;
  /** What is raised to the power, if the direction is a logarithm. */
  readonly base?: Polynomial;
}

export interface Exponents {
  /** Formulas in the lifted model's names that the data determine. */
  readonly shown: readonly Expression[];
  /** Exponents that they determine but for the sign, each with the added names that are powers with it. */
  readonly unsigned: readonly { readonly exponent: Expression; readonly powers: readonly Expression[] }[];
}

/** What the right sides tell of the exponents, given that these names are determined. */
export function readExponents(lifting: Lifting, determined: ReadonlySet<string>, random: Random): Exponents {
  const { model, added } = lifting;
  if (model.experiments) return { shown: [], unsigned: [] };
  const reader = new ExponentReader(lifting, determined, random);
  const derived = new Set(added.flatMap(({ name, replaces }) => (replaces ? [] : name)));
  const rates = [...model.states].flatMap(([name, rate]) => (determined.has(name) && !derived.has(name) ? rate : []));
  for (const rightSide of [...model.outputs.values(), ...rates]) reader.read(rightSide);
  return { shown: reader.shown(), unsigned: reader.unsigned() };
}

class ExponentReader {
  private readonly field: PrimeField;
  private readonly powers = new Map<string, Power>();
  /** For each state and input of the lifted model, those of the original that it depends on. */
  private readonly ingredients: Map<string, string[]>;
  /** The determined linear combinations of the scales, which have a column each. */
  private readonly space: RowSpace;
  private readonly columns: string[];
  /** Open bases that no other could be exchanged with. The data show where they vanish. */
  private readonly placed = new Set<Polynomial>();
  /** The columns whose squares are determined. */
  private readonly squared = new Set<string>();

  constructor(
    private readonly lifting: Lifting,
    private readonly determined: ReadonlySet<string>,
    private readonly random: Random,
  ) {
    const { model, original, added } = lifting;
    this.field = randomPrimeField(random);
    const signals = [...model.states.keys(), ...model.inputs, ...(model.unknownInputs ?? [])];
    const moving = new Set([...signals, ...original.states.keys()]);
    this.ingredients = new Map(signals.map((name) => [name, [name]]));
    for (const { name, term, exponent } of added.filter((one) => model.states.has(one.name))) {
      const inside = symbolsOf([term]).filter((inner) => moving.has(inner));
      this.ingredients.set(name, inside);
      const power = exponent && inside.every((inner) => determined.has(inner)) && this.split(exponent, moving);
      if (power) this.powers.set(name, power);
    }
    this.columns = [...new Set([...this.powers.values()].map(({ scale }) => `${scale}`))];
    this.space = new RowSpace(this.field, this.columns.length);
    for (const [name, power] of this.powers) {
      if (determined.has(name) || this.isDetermined(power.scale)) this.space.add(this.unitRow(power));
    }
  }

  shown(): Expression[] {
    const { basis, original } = this.lifting;
    const shown = [...this.powers].filter(([, power]) => this.isShown(power));
    const ratios = [...this.placed].flatMap((base) => {
      const coefficients = base
        .collect([...original.states.keys(), ...original.inputs])
        .map((term) => term.coefficient);
      return coefficients.flatMap((a, index) => coefficients.slice(0, index).map((b) => RationalFunction.of(a, b)));
    });
    return [
      ...[...shown.map(([, { scale }]) => scale), ...ratios].map((form) => basis.toExpression(form)),
      ...shown.flatMap(([name]) => (this.isOpen(name) ? [] : symbol(name))),
    ];
  }

  unsigned(): Exponents["unsigned"] {
    return [...this.squared].flatMap((column) => {
      const own = [...this.powers].filter(([, power]) => `${power.scale}` === column && power.direction !== OPEN_BASES);
      if (this.isShown(own[0][1])) return [];
      return { exponent: this.lifting.basis.toExpression(own[0][1].scale), powers: own.map(([name]) => symbol(name)) };
    });
  }

  read(rightSide: Expression): void {
    const moving = symbolsOf([rightSide]).filter((name) => this.ingredients.has(name));
    if (!moving.every((name) => this.determined.has(name) || this.powers.has(name))) return;
    for (const target of moving.filter((name) => this.powers.has(name))) {
      const power = this.powerOf(target);
      const isOpen = () =>
        !this.isShown(power) || (power.direction === OPEN_BASES && !this.placed.has(power.base as Polynomial));
      if (!isOpen()) continue;
      // Any restriction of a known function is known. Zeros remove the terms that could hide an asymmetry.
      const zeros = this.harmlessZeros(rightSide, moving, target);
      const linked = this.linkedTo([target], moving);
      const others = moving.filter((name) => !linked.includes(name));
      const restrictions: [variables: string[], zeros: string[]][] = [
        [linked, zeros],
        [moving.filter((name) => !zeros.includes(name)), zeros],
        [moving, []],
        ...others.map((name): [string[], string[]] => [this.linkedTo([target, name], moving), []]),
      ];
      for (const restriction of restrictions) {
        const expanded = isOpen() && this.expand(rightSide, ...restriction);
        if (expanded) this.learnFrom(expanded);
      }
    }
  }

  private isDetermined({ variables }: { variables: readonly string[] }): boolean {
    return variables
      .flatMap((name) => this.lifting.basis.forms.namesIn(name))
      .every((name) => this.determined.has(name));
  }

  private powerOf(name: string): Power {
    return this.powers.get(name) as Power;
  }

  private isOpen(name: string): boolean {
    return !this.isShown(this.powerOf(name)) || this.powerOf(name).direction === OPEN_BASES;
  }

  private unitRow({ scale }: Power): number[] {
    return this.columns.map((column) => Number(column === `${scale}`));
  }

  private isShown(power: Power): boolean {
    return this.space.contains(this.unitRow(power));
  }

  /** Null for an exponent of any other shape, such as one that holds a term. */
  private split(exponent: RationalFunction, moving: ReadonlySet<string>): Power | null {
    const { forms } = this.lifting.basis;
    const varies = (name: string) => forms.namesIn(name).some((inner) => moving.has(inner));
    const varying = exponent.variables.filter(varies);
    const [above, below] = [exponent.numerator, exponent.denominator].map((part) => part.collect(varying));
    if (above.length > 1 || below.length > 1 || varying.some((name) => forms.hidesAnything(name))) return null;
    const [top, bottom] = [above[0].coefficient, below[0].coefficient];
    const weight = QQ.div(top.leadingCoefficient(), bottom.leadingCoefficient());
    const scale = RationalFunction.of(top.monic(), bottom.monic());
    const direction = `${exponent.div(scale.scale(weight))}`;
    const base = forms.bases.get(direction)?.polynomial;
    if (this.isDetermined({ variables: varying })) return { weight, scale, direction, base };
    return base ? { weight, scale, direction: OPEN_BASES, base } : null;
  }

  /** The names that cannot be held constant while these vary. */
  private linkedTo(names: readonly string[], moving: readonly string[]): string[] {
    const states = new Set(names.flatMap((name) => this.ingredients.get(name) ?? []));
    const touches = (name: string) => (this.ingredients.get(name) as string[]).some((state) => states.has(state));
    for (let size = 0; size < states.size; ) {
      size = states.size;
      for (const name of moving.filter(touches))
        for (const state of this.ingredients.get(name) ?? []) states.add(state);
    }
    return moving.filter(touches);
  }

  /** States outside all terms that can be zero together, with the right side still depending on the target. */
  private harmlessZeros(rightSide: Expression, moving: readonly string[], target: string): string[] {
    const { field, random } = this;
    const terms = moving.filter((name) => this.ingredients.get(name)?.[0] !== name);
    const inTerms = new Set([...terms, ...terms.flatMap((name) => this.ingredients.get(name) ?? [])]);
    const point = new Map(symbolsOf([rightSide]).map((name) => [name, field.random(random)]));
    return moving.filter((name) => {
      if (inTerms.has(name)) return false;
      const trial = new Map(point).set(name, 0);
      const value = () => evaluate([rightSide], field, trial.set(target, field.random(random)))[0];
      const isHarmless = nullAtPole(() => new Set([value(), value()]).size) === 2;
      if (isHarmless) point.set(name, 0);
      return isHarmless;
    });
  }

  /** In lowest terms, with random values for all other names. Null if it is too large. */
  private expand(rightSide: Expression, variables: readonly string[], zeros: readonly string[]) {
    const { field } = this;
    const imageOf = (name: string) =>
      variables.includes(name)
        ? RationalFunction.variable(field, name)
        : RationalFunction.constant(field, zeros.includes(name) ? 0 : field.random(this.random));
    try {
      return evaluate(
        [rightSide],
        bounded(field),
        new Map(symbolsOf([rightSide]).map((name) => [name, imageOf(name)])),
      )[0];
    } catch (error) {
      if (error instanceof WorkLimitExceeded || error instanceof DivisionByZero) return null;
      throw error;
    }
  }

  private learnFrom(f: RationalFunction<number>): void {
    const powers = f.variables.filter((name) => this.powers.has(name));
    const open = powers.filter((name) => this.isOpen(name));
    const directions = new Set(open.map((name) => this.powerOf(name).direction));
    // A shift in an open direction moves these exponents, so they cannot tell classes apart.
    const moved = powers.filter((name) => directions.has(this.powerOf(name).direction));
    this.addCentroids(classesByCoefficient(f, moved), moved, open);

    const bases = open.flatMap((name) => this.powerOf(name).base ?? []);
    const openBases = open.flatMap((name) => (this.powerOf(name).direction === OPEN_BASES ? name : []));
    if (new Set(openBases.map((name) => this.powerOf(name).base)).size === 1)
      this.placed.add(this.powerOf(openBases[0]).base as Polynomial);
    // A power of a sum can take a factor from the polynomial beside it, and then the states' own exponents tell nothing.
    if (bases.some((base) => base.termCount > 1)) return;
    const raised = new Set(variablesOf(bases));
    const isRaised = (name: string) =>
      !this.powers.has(name) && this.ingredients.get(name)?.some((state) => raised.has(state));
    const coordinates = [...moved, ...f.variables.filter(isRaised)];
    const classes = classesByMonomial(f, coordinates);
    this.addCentroids(classes, coordinates, open);
    for (const name of open) {
      const { direction, scale, base } = this.powerOf(name);
      const isAlong = (other: string) =>
        this.powers.has(other) ? this.powerOf(other).direction === direction : Boolean(base);
      const rivals = coordinates.flatMap((other, index) => (other !== name && isAlong(other) ? index : []));
      const isAlone = open.every((other) => other === name || !isAlong(other));
      // The variance of a class is determined. Without a covariance it is a known number plus a multiple of the square.
      const own = coordinates.indexOf(name);
      const showsSquare = (points: Points) =>
        covariance(points, own, own) > 0 && rivals.every((rival) => covariance(points, own, rival) === 0);
      if (isAlone && direction !== OPEN_BASES && classes.some(showsSquare)) this.squared.add(`${scale}`);
    }
  }

  /** In each direction, the difference of two centroids is a determined combination of the open scales. */
  private addCentroids(classes: readonly Points[], coordinates: readonly string[], open: readonly string[]): void {
    const { field } = this;
    const centroid = (points: Points, name: string) => {
      const total = points.reduce((sum, point) => sum + point[coordinates.indexOf(name)], 0);
      return QQ.mul(rational(total, points.length), this.powerOf(name).weight);
    };
    for (const direction of new Set(open.map((name) => this.powerOf(name).direction))) {
      for (const points of classes.slice(1)) {
        const row = this.columns.map(() => 0);
        for (const name of open.filter((other) => this.powerOf(other).direction === direction)) {
          const column = this.columns.indexOf(`${this.powerOf(name).scale}`);
          const shift = QQ.sub(centroid(points, name), centroid(classes[0], name));
          row[column] = field.add(row[column], field.fromRational(shift));
        }
        this.space.add(row);
      }
    }
  }
}

/** Exponents of the coordinates. */
type Points = readonly (readonly number[])[];

/** Times the square of the number of points. */
function covariance(points: Points, i: number, j: number): number {
  const total = (value: (point: readonly number[]) => number) => points.reduce((sum, point) => sum + value(point), 0);
  return (
    points.length * total((point) => point[i] * point[j]) - total((point) => point[i]) * total((point) => point[j])
  );
}

function grouped(labelled: readonly (readonly [string, readonly number[]])[]): Points[] {
  const classes = new Map<string, (readonly number[])[]>();
  for (const [label, point] of labelled) classes.set(label, [...(classes.get(label) ?? []), point]);
  return [...classes.values()];
}

/** The monomials above and below the line, by their exponents in the other variables. */
function classesByMonomial(f: RationalFunction<number>, coordinates: readonly string[]): Points[] {
  const order = [...coordinates, ...f.variables.filter((name) => !coordinates.includes(name))];
  const { length } = coordinates;
  return [f.numerator, f.denominator].flatMap((part) =>
    grouped(part.terms(order).map(({ exponents }) => [exponents.slice(length).join(), exponents.slice(0, length)])),
  );
}

/** The monomials, by the shape of their coefficient above the line over that below it. No shift changes this quotient. */
function classesByCoefficient(f: RationalFunction<number>, coordinates: readonly string[]): Points[] {
  const [above, below] = [f.numerator, f.denominator].map(
    (part) => new Map(part.collect(coordinates).map((term) => [term.exponents.join(), term])),
  );
  const support = (part: Polynomial<number>) =>
    part
      .terms(f.variables)
      .map(({ exponents }) => exponents.join())
      .sort();
  return grouped(
    [...new Map([...above, ...below])].map(([key, { exponents }]) => {
      const [top, bottom] = [above.get(key), below.get(key)];
      if (!top || !bottom) return [top ? "above" : "below", exponents];
      const { numerator, denominator } = RationalFunction.of(top.coefficient, bottom.coefficient);
      return [JSON.stringify([support(numerator), support(denominator)]), exponents];
    }),
  );
}

/** Rational functions whose arithmetic throws WorkLimitExceeded once they grow long. */
function bounded(field: PrimeField): Field<RationalFunction<number>> {
  const checked = (f: RationalFunction<number>) => {
    if (Math.max(f.numerator.termCount, f.denominator.termCount) > MAX_TERMS) throw new WorkLimitExceeded("expanding");
    return f;
  };
  const mul = (a: RationalFunction<number>, b: RationalFunction<number>) => checked(a.mul(b));
  const fractions = fractionField(field);
  return {
    ...fractions,
    add: (a, b) => checked(a.add(b)),
    mul,
    pow: (a, exponent) => repeatedProduct(exponent < 0 ? a.inv() : a, Math.abs(exponent), fractions.one, mul),
  };
}
