// msolve's format: a line of variables, a line with the characteristic, and expanded polynomials between commas.
import { isPrime } from "../algebra/arithmetic/prime-field.ts";
import { QQ, type Rational } from "../algebra/arithmetic/rational.ts";
import { MAX_EXPONENT } from "../algebra/kernel/system.ts";
import { Polynomial, type Term } from "../algebra/polynomial/polynomial.ts";
import { InputError } from "../errors.ts";
import { buildAt, invalidAt, parseDecimal, quoted, unsupportedAt } from "../model/parse.ts";
import { type Token, tokenize } from "../model/tokens.ts";

const MAX_CHARACTERS = 2 ** 24;
const MAX_VARIABLES = 4096;
/** Terms times variables, since exponents are stored densely. */
const MAX_EXPONENT_COUNT = 2 ** 26;

export interface PolynomialSystem {
  /** The greatest first. */
  readonly variables: readonly string[];
  readonly characteristic: number;
  /** No denominator is a multiple of a positive characteristic. */
  readonly polynomials: readonly Polynomial[];
}

class SystemReader {
  private readonly tokens: readonly Token[];
  private readonly columns = new Map<string, number>();
  private position = 0;
  private characteristic = 0;
  private termCount = 0;

  constructor(tokens: readonly Token[]) {
    this.tokens = tokens;
  }

  read(): PolynomialSystem {
    if (this.peek().kind === "end") throw new InputError("invalid", "the file is empty");
    this.readVariables();
    this.readCharacteristic();
    const variables = [...this.columns.keys()];
    const polynomials: Polynomial[] = [];
    if (this.peek().kind === "end") throw this.expected("a polynomial");
    do polynomials.push(Polynomial.fromTerms(QQ, variables, this.readTerms()));
    while (this.accept(",") && this.peek().kind !== "end");
    if (this.peek().kind !== "end")
      throw this.expected(this.startsLine() ? 'a "," between polynomials' : '"+", "-", "*" or ","');
    return { variables, characteristic: this.characteristic, polynomials };
  }

  private peek(): Token {
    return this.tokens[this.position];
  }

  private startsLine(): boolean {
    return this.peek().line > this.tokens[this.position - 1].line;
  }

  private accept(sign: string): boolean {
    const found = this.peek().text === sign;
    if (found) this.position++;
    return found;
  }

  private expected(what: string): InputError {
    const token = this.peek();
    if (token.text === "(") return invalidAt(token, "this format has no brackets; expand the polynomial");
    if (token.text === "=") return invalidAt(token, 'write each equation as one polynomial, without "="');
    return invalidAt(
      token,
      `expected ${what}, but found ${token.kind === "end" ? "the end of the file" : quoted(token)}`,
    );
  }

  private readVariables(): void {
    do {
      const token = this.peek();
      if (token.kind !== "name") throw this.expected("the name of a variable (the first line lists them)");
      if (this.columns.has(token.text)) throw invalidAt(token, `the variable ${quoted(token)} is listed twice`);
      if (this.columns.size === MAX_VARIABLES) throw unsupportedAt(token, `the limit is ${MAX_VARIABLES} variables`);
      this.columns.set(token.text, this.columns.size);
      this.position++;
    } while (this.accept(",") && this.peek().kind !== "number");
    if (this.peek().kind !== "end" && !this.startsLine()) throw this.expected('a "," between variables, or a new line');
  }

  private readCharacteristic(): void {
    const token = this.peek();
    if (!/^\d+$/.test(token.text)) throw this.expected("the characteristic, which is 0 or a prime");
    this.position++;
    if (this.peek().kind !== "end" && !this.startsLine()) throw this.expected("the characteristic alone on its line");
    this.characteristic = Number(token.text);
    if (this.characteristic >= 2 ** 31) throw unsupportedAt(token, "the characteristic must be below 2^31");
    if (this.characteristic !== 0 && !isPrime(this.characteristic)) {
      throw invalidAt(token, `the characteristic ${token.text} is neither 0 nor a prime`);
    }
  }

  private readTerms(): Term<Rational>[] {
    const terms = [this.readTerm()];
    while (this.peek().text === "+" || this.peek().text === "-") terms.push(this.readTerm());
    return terms;
  }

  private readTerm(): Term<Rational> {
    if (++this.termCount * this.columns.size > MAX_EXPONENT_COUNT) {
      throw unsupportedAt(this.peek(), `the limit is ${MAX_EXPONENT_COUNT} terms times variables`);
    }
    const exponents = new Array<number>(this.columns.size).fill(0);
    let coefficient = QQ.one;
    for (; this.peek().text === "+" || this.peek().text === "-"; this.position++) {
      if (this.peek().text === "-") coefficient = QQ.neg(coefficient);
    }
    do {
      if (this.peek().kind === "number") coefficient = QQ.mul(coefficient, this.readNumber(false));
      else this.readPower(exponents);
      while (this.accept("/")) coefficient = QQ.div(coefficient, this.readNumber(true));
    } while (this.accept("*"));
    return { exponents, coefficient };
  }

  private readNumber(isDivisor: boolean): Rational {
    const token = this.peek();
    if (token.kind !== "number") throw this.expected('a number after "/"');
    this.position++;
    const value = buildAt(token, () => parseDecimal(token.text));
    const denominator = isDivisor ? value.num : value.den;
    if (denominator === 0n) throw invalidAt(token, "a denominator is zero");
    if (this.characteristic !== 0 && denominator % BigInt(this.characteristic) === 0n) {
      throw invalidAt(token, `a denominator is zero modulo ${this.characteristic}`);
    }
    return value;
  }

  private readPower(exponents: number[]): void {
    const token = this.peek();
    if (token.kind !== "name") throw this.expected("a number or a variable");
    const column = this.columns.get(token.text);
    if (column === undefined) throw invalidAt(token, `${quoted(token)} is not among the variables of the first line`);
    this.position++;
    const isRaised = this.accept("^");
    if (isRaised && !/^\d+$/.test(this.peek().text)) throw this.expected("a whole number as the exponent");
    exponents[column] += isRaised ? Number(this.tokens[this.position++].text) : 1;
    if (exponents[column] > MAX_EXPONENT)
      throw unsupportedAt(token, `an exponent is above the limit of ${MAX_EXPONENT}`);
  }
}

/** Takes decoded text, in which # starts a comment. Throws InputError. */
export function readSystem(text: string): PolynomialSystem {
  if (text.length > MAX_CHARACTERS) {
    throw new InputError("unsupported", `the system is longer than the limit of ${MAX_CHARACTERS} characters`);
  }
  return new SystemReader(tokenize(text.replace(/#.*/g, "")).filter(({ kind }) => kind !== "newline")).read();
}
