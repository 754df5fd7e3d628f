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
  readonly base?: RationalFunction;
}

/** Formulas in the lifted model's names that the data determine, given these names. */
export function exponentsShown(lifting: Lifting, determined: ReadonlySet<string>, random: Random): Expression[] {
  const { model, added } = lifting;
  if (model.experiments) return [];
  const reader = new ExponentReader(lifting, determined, random);
  const derived = new Set(added.flatMap(({ name, replaces }) => (replaces ? [] : name)));
  const rates = [...model.states].flatMap(([name, rate]) => (determined.has(name) && !derived.has(name) ? rate : []));
  for (const rightSide of [...model.outputs.values(), ...rates]) reader.read(rightSide);
  return reader.shown();
}

class ExponentReader {
  private readonly field: PrimeField;
  private readonly powers = new Map<string, Power>();
  /** For each state and input of the lifted model, those of the original that it depends on. */
  private readonly ingredients: Map<string, string[]>;
  /** The determined linear combinations of the scales, which have a column each. */
  private readonly space: RowSpace;
  private readonly columns: string[];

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
    return [...this.powers].flatMap(([name, power]) => {
      if (!this.isShown(power)) return [];
      return [this.lifting.basis.toExpression(power.scale), ...(power.direction === OPEN_BASES ? [] : [symbol(name)])];
    });
  }

  read(rightSide: Expression): void {
    const moving = symbolsOf([rightSide]).filter((name) => this.ingredients.has(name));
    if (!moving.every((name) => this.determined.has(name) || this.powers.has(name))) return;
    for (const target of moving.filter((name) => this.powers.has(name))) {
      const isOpen = () => !this.isShown(this.powers.get(target) as Power);
      if (!isOpen()) continue;
      // Any restriction of a known function is known. Zeros remove the terms that could hide an asymmetry.
      const zeros = this.harmlessZeros(rightSide, moving, target);
      const restrictions: [variables: string[], zeros: string[]][] = [
        [this.linkedTo(target, moving), zeros],
        [moving.filter((name) => !zeros.includes(name)), zeros],
        [moving, []],
      ];
      for (const restriction of restrictions) {
        const expanded = isOpen() && this.expand(rightSide, ...restriction);
        if (expanded) this.addCentroids(expanded);
      }
    }
  }

  private isDetermined({ variables }: { variables: readonly string[] }): boolean {
    return variables
      .flatMap((name) => this.lifting.basis.forms.namesIn(name))
      .every((name) => this.determined.has(name));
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
    if (this.isDetermined({ variables: varying }))
      return { weight, scale, direction, base: base && RationalFunction.of(base) };
    return base ? { weight, scale, direction: OPEN_BASES, base: RationalFunction.of(base) } : null;
  }

  /** The names that cannot be held constant while the target varies. */
  private linkedTo(target: string, moving: readonly string[]): string[] {
    const states = new Set(this.ingredients.get(target));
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

  private addCentroids(f: RationalFunction<number>): void {
    const { field } = this;
    const powerOf = (name: string) => this.powers.get(name) as Power;
    const powers = f.variables.filter((name) => this.powers.has(name));
    const open = powers.filter((name) => !this.isShown(powerOf(name)) || powerOf(name).direction === OPEN_BASES);
    const directions = new Set(open.map((name) => powerOf(name).direction));
    const bases = open.flatMap((name) => powerOf(name).base ?? []);
    // A power of a sum can take a factor from the polynomial beside it, and then the states' own exponents tell nothing.
    const coordinates = bases.every(({ numerator }) => numerator.termCount === 1) ? f.variables : powers;
    // A shift in an open direction moves these exponents, so they cannot tell classes apart.
    const isMoved = (name: string) =>
      this.powers.has(name)
        ? directions.has(powerOf(name).direction)
        : bases.some(({ variables }) => variables.some((state) => this.ingredients.get(name)?.includes(state)));
    const centroids = [f.numerator, f.denominator].flatMap((part) => {
      const points = part.collect(coordinates).map(({ exponents }) => exponents);
      return centroidsOf(points, coordinates.map(isMoved), field);
    });
    for (const direction of directions) {
      for (const centroid of centroids.slice(1)) {
        const row = this.columns.map(() => 0);
        for (const name of open.filter((other) => powerOf(other).direction === direction)) {
          const [index, column] = [coordinates.indexOf(name), this.columns.indexOf(`${powerOf(name).scale}`)];
          const shift = field.sub(centroid[index], centroids[0][index]);
          row[column] = field.add(row[column], field.mul(shift, field.fromRational(powerOf(name).weight)));
        }
        this.space.add(row);
      }
    }
  }
}

/** One for each class of points that agree in the coordinates which are not moved. */
function centroidsOf(points: readonly (readonly number[])[], isMoved: readonly boolean[], field: PrimeField) {
  const classes = new Map<string, (readonly number[])[]>();
  for (const point of points) {
    const label = point.filter((_, index) => !isMoved[index]).join();
    classes.set(label, [...(classes.get(label) ?? []), point]);
  }
  return [...classes.values()].map((members) =>
    isMoved.map((_, index) => {
      const total = members.reduce((sum, point) => sum + point[index], 0);
      return field.fromRational(rational(total, members.length));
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
