// The steady state that a system runs to, solved for as far as it is rational in the parameters.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { factor } from "../../algebra/polynomial/factor/factor.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { InputError } from "../../errors.ts";
import { monomialExpression } from "../../model/arrange.ts";
import { divide, substitute, subtract, sum, symbol, symbolsOf, ZERO } from "../../model/expression.ts";
import { fromRationalFunction } from "../../model/rational.ts";
import { evaluateNumerically } from "../../model/simulation/program.ts";
import type { Assignments, Expression } from "../../model/types.ts";
import { restricted, substituteIn } from "./course.ts";
import { expandWithin, longerPart } from "./expand.ts";
import { constantStates, linearRelations } from "./invariants.ts";
import { type Branch, simulatedBranch } from "./rest-branch.ts";
import { TermNames } from "./term-names.ts";

/** For the terms of two factors multiplied. Larger formulas take long to cancel, and numbers serve as well. */
const MAX_PRODUCT_TERMS = 1500;
const MAX_SOLVED_TERMS = 60;
/** Only a formula that someone might read is worth the search for its shortest form. */
const MAX_ARRANGED_TERMS = 8;
/** The simulation is right to about five digits, so a sum that cancels to less than this share counts as zero. */
const CANCELLED = 1e-3;

export interface SteadyState {
  /** Of every state, in the parameters and the unknowns. */
  readonly values: Assignments;
  /** The states that were not solved for. There are none if the steady state is rational in the parameters. */
  readonly unknowns: readonly string[];
  /** For each state that moves, the equation before any was solved: its rate, or a conserved total. */
  readonly conditions: Assignments;
  /** What is left of those. They vanish. */
  readonly equations: readonly Expression[];
  /** Null if there is only one steady state. Otherwise, the states that move, and end at zero in the one that is meant. */
  readonly vanishing: readonly string[] | null;
}

/**
 * The rates may hold nothing but states and parameters. Null if the equations and the conserved totals do not fix the
 * steady state, as when it depends on the way there. Throws InputError if there is none, and DivisionByZero.
 */
export function steadyState(rates: Assignments, initial: Assignments, random: Random): SteadyState | null {
  const constant = constantStates({ initial, changes: [rates], signals: [] }, random);
  const [moving, start] = [rates, initial].map((table) => restricted(table, (name) => !constant.has(name)));
  const changes = substituteIn(moving, constant);
  const totals = linearRelations({ initial: start, changes: [changes], signals: [] }, random);
  const equations = [...changes].map(([name, rate]) =>
    totals.has(name) ? subtract(symbol(name), totals.get(name) as Expression) : rate,
  );
  const conditions = new Map([...changes.keys()].map((name, index) => [name, equations[index]]));
  const system = new Elimination([...initial.keys()], equations);
  system.put(constant);
  if (!system.solve(null)) throw noSteadyState();
  if (system.unknowns.size === 0) return { ...system.result(), conditions, vanishing: null };

  const branch = simulatedBranch(changes, start);
  if (!branch && system.hasOneSigned()) throw noSteadyState();
  const candidates = new Map(branch?.vanishing.map((name) => [name, ZERO]));
  const zeros = constantStates({ initial: candidates, changes: [changes], signals: [] }, random);
  // An equation that is solved already may say more once the zeros are in, so the work starts again.
  const chosen = zeros.size === 0 ? system : new Elimination([...initial.keys()], equations);
  chosen.put(new Map([...constant, ...zeros]));
  if (!chosen.solve(branch)) return null;
  const found = chosen.result();
  return found.equations.length < found.unknowns.length
    ? null
    : { ...found, conditions, vanishing: branch?.vanishing ?? [] };
}

function noSteadyState(): InputError {
  return new InputError("invalid", "there is no steady state: the rates cannot all be zero");
}

/** Solves one equation after another for a state in which it is linear. */
class Elimination {
  readonly unknowns: Set<string>;
  private values: Assignments;
  private readonly names = new TermNames();
  private readonly expansions = new Map<Expression, RationalFunction | null>();
  private readonly factors = new Map<Polynomial, Polynomial>();

  constructor(
    states: readonly string[],
    private equations: readonly Expression[],
  ) {
    this.unknowns = new Set(states);
    this.values = new Map(states.map((name) => [name, symbol(name)]));
  }

  put(solved: Assignments): void {
    for (const name of solved.keys()) this.unknowns.delete(name);
    this.values = substituteIn(this.values, solved);
    this.equations = substitute(this.equations, solved);
  }

  /**
   * Without a branch it takes only steps that lose no solution. With one, it also drops the factors of an equation, and
   * divides by those, that do not vanish there. False if an equation cannot hold.
   */
  solve(branch: Branch | null): boolean {
    for (;;) {
      this.equations = this.equations.filter((equation) => !this.expand(equation)?.isZero());
      const small = this.numerators().filter(({ termCount }) => termCount <= MAX_SOLVED_TERMS);
      if (small.some((polynomial) => !this.holdsUnknown(polynomial))) return false;
      let step: Assignments | null = null;
      for (const polynomial of small.sort((a, b) => a.termCount - b.termCount)) {
        step ??= this.solveLinear(branch ? this.vanishingFactor(polynomial, branch) : polynomial, branch);
      }
      if (!step) break;
      this.put(step);
    }
    if (!branch) return true;
    this.equations = this.equations.map((equation) => {
      const numerator = this.expand(equation)?.numerator;
      const isSmall = numerator && numerator.termCount <= MAX_SOLVED_TERMS;
      return isSmall ? this.expression(RationalFunction.of(this.vanishingFactor(numerator, branch))) : equation;
    });
    return true;
  }

  /** Whether an equation has terms of one sign only, one of them free of the states. No positive values solve it. */
  hasOneSigned(): boolean {
    const origin = new Map([...this.unknowns].map((name) => [name, QQ.zero]));
    return this.numerators().some(
      (polynomial) =>
        !polynomial.variables.some((name) => this.names.terms.has(name)) &&
        new Set(polynomial.coefficients.map(({ num }) => num > 0n)).size === 1 &&
        !polynomial.specialize(origin).isZero(),
    );
  }

  result(): Omit<SteadyState, "conditions" | "vanishing"> {
    const values = [...this.values].map(([name, value]) => {
      const expanded = this.unknowns.size === 0 ? this.expand(value) : null;
      if (!expanded || longerPart(expanded) > MAX_SOLVED_TERMS) return [name, value] as const;
      const isShort = longerPart(expanded) <= MAX_ARRANGED_TERMS;
      return [name, isShort ? this.names.restore(fromRationalFunction(expanded)) : this.expression(expanded)] as const;
    });
    return { values: new Map(values), unknowns: [...this.unknowns], equations: this.equations };
  }

  private numerators(): Polynomial[] {
    return this.equations.flatMap((equation) => this.expand(equation)?.numerator ?? []);
  }

  private solveLinear(polynomial: Polynomial, branch: Branch | null): Assignments | null {
    const inTerms = symbolsOf(polynomial.variables.flatMap((name) => this.names.terms.get(name) ?? []));
    for (const name of polynomial.variables) {
      if (!this.unknowns.has(name) || inTerms.includes(name) || polynomial.degreeIn(name) !== 1) continue;
      const [rest, coefficient] = polynomial.coefficientsIn(name);
      if (this.holdsUnknown(coefficient) && !(branch && this.share(coefficient, branch) > CANCELLED)) continue;
      return new Map([[name, this.expression(RationalFunction.of(rest.neg(), coefficient))]]);
    }
    return null;
  }

  /** The one factor that vanishes on the branch, or else the whole. */
  private vanishingFactor(polynomial: Polynomial, branch: Branch): Polynomial {
    let found = this.factors.get(polynomial);
    if (!found) {
      const parts = factor(polynomial).factors.map((part) => part.factor);
      const vanishing = parts.filter((part) => this.holdsUnknown(part) && this.share(part, branch) <= CANCELLED);
      found = vanishing.length === 1 ? vanishing[0] : polynomial;
      this.factors.set(polynomial, found);
    }
    return found;
  }

  /** The size of a polynomial on the branch, as a share of the sizes of its terms. */
  private share(polynomial: Polynomial, { values }: Branch): number {
    const named = polynomial.variables.map((name) => this.names.restore(symbol(name)));
    const point = evaluateNumerically(named, values);
    const terms = polynomial
      .terms()
      .map(({ coefficient: { num, den }, exponents }) =>
        point.reduce((total, value, index) => total * value ** exponents[index], Number(num) / Number(den)),
      );
    const size = terms.reduce((total, term) => total + Math.abs(term), 0);
    return size === 0 ? 0 : Math.abs(terms.reduce((total, term) => total + term)) / size;
  }

  private holdsUnknown({ variables }: Polynomial): boolean {
    return symbolsOf(variables.map((name) => this.names.terms.get(name) ?? symbol(name))).some((name) =>
      this.unknowns.has(name),
    );
  }

  private expression({ numerator, denominator }: RationalFunction): Expression {
    const [above, below] = [numerator, denominator].map((part) =>
      sum(part.terms().map((term) => monomialExpression(term, part.variables))),
    );
    return this.names.restore(divide(above, below));
  }

  private expand(expression: Expression): RationalFunction | null {
    if (!this.expansions.has(expression)) {
      this.expansions.set(expression, expandWithin(this.names.lift([expression])[0], QQ, MAX_PRODUCT_TERMS));
    }
    return this.expansions.get(expression) as RationalFunction | null;
  }
}
