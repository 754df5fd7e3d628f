import { DivisionByZero } from "../algebra/arithmetic/field.ts";
import { type Rational, rational } from "../algebra/arithmetic/rational.ts";
import { InputError, type Place } from "../errors.ts";
import { MAX_DIGITS, negate, number, power, product, realPower, sum, symbol, tooManyDigits } from "./expression.ts";
import { FUNCTIONS } from "./functions.ts";
import { type Token, tokenize } from "./tokens.ts";
import type { Expression } from "./types.ts";

export const MAX_NESTING = 200;

const NOT_SMOOTH = /^(abs|min|max|sign|floor|ceil|round|mod|if|ifelse|piecewise|heaviside|step|delay)$/i;
const UNSUPPORTED_FUNCTIONS = /^(a(rc)?(sin|cos|tan)|atan2|erf|erfc|factorial)$/;

export interface Callable {
  readonly arity: number;
  build(...operands: Expression[]): Expression;
}

/** What the caller makes of the parts of an expression whose meaning depends on their surroundings. */
export interface Scope {
  /** `primes` counts the derivative marks, and `ofTime` says that `(t)` follows. */
  name(token: Token, primes: number, ofTime: boolean): Expression;
  /** Told of each expression that must not be zero. */
  divisor?(expression: Expression, place: Place): void;
  /** A function that the source defines. */
  call?(name: string): Callable | undefined;
  /** Julia reads `2x` as a product and `a//b` as a quotient. */
  readonly julia?: boolean;
}

/** The exact value of a numeral such as `12`, `.5` or `1.5e-3`, with an optional sign. */
export function parseDecimal(text: string): Rational {
  const [mantissa, exponent = "0"] = text.toLowerCase().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  const shift = Number(exponent) - fraction.length;
  if (mantissa.length + Math.abs(Number(exponent)) > MAX_DIGITS) throw tooManyDigits();
  const digits = BigInt(whole + fraction);
  return shift >= 0 ? rational(digits * 10n ** BigInt(shift)) : rational(digits, 10n ** BigInt(-shift));
}

/** Runs builders, and gives what they refuse a place. */
export function buildAt<T>(place: Place, build: () => T): T {
  try {
    return build();
  } catch (error) {
    if (error instanceof DivisionByZero) throw zeroDenominator(place);
    throw error instanceof InputError ? error.at(place) : error;
  }
}

export function zeroDenominator(place: Place): InputError {
  return invalidAt(
    place,
    "a denominator or the argument of a logarithm is identically zero; check its names and signs",
  );
}

export function invalidAt(place: Place, cause: string): InputError {
  return new InputError("invalid", cause, place);
}

export function unsupportedAt(place: Place, cause: string): InputError {
  return new InputError("unsupported", cause, place);
}

/** A token as a message quotes it. */
export function quoted({ kind, text }: Token): string {
  if (kind === "end" || kind === "newline") return "the end of the line";
  if (/^\p{C}/u.test(text))
    return `the character U+${text.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
  return `"${text.length > 40 ? `${text.slice(0, 40)}...` : text}"`;
}

class Parser {
  private position = 0;
  private depth = 0;
  private readonly tokens: readonly Token[];
  private readonly scope: Scope;

  constructor(tokens: readonly Token[], scope: Scope) {
    this.tokens = tokens;
    this.scope = scope;
  }

  whole(): Expression {
    const expression = this.sum();
    if (this.peek().kind !== "end") throw this.unexpected();
    return expression;
  }

  private peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  private accept(sign: string): boolean {
    const found = this.peek().text === sign;
    if (found) this.position++;
    return found;
  }

  private sum(): Expression {
    const start = this.peek();
    const terms = [this.product()];
    while (this.peek().text === "+" || this.peek().text === "-") terms.push(this.product());
    return terms.length === 1 ? terms[0] : buildAt(start, () => sum(terms));
  }

  private product(): Expression {
    const start = this.peek();
    const factors = [this.ratio()];
    for (;;) {
      if (this.accept("*")) factors.push(this.ratio());
      else if (this.accept("/")) factors.push(this.reciprocal(() => this.ratio()));
      else return factors.length === 1 ? factors[0] : buildAt(start, () => product(factors));
    }
  }

  /** `//` binds more tightly than `/`. Outside Julia it may as well start a comment, so it must join two integers. */
  private ratio(): Expression {
    let value = this.signed();
    while (this.peek().text === "//") {
      const sign = this.peek();
      const joinsIntegers = [this.peek(-1), this.peek(1)].every(({ text }) => /^\d+$/.test(text));
      if (!this.scope.julia && !joinsIntegers) throw invalidAt(sign, 'write "/" to divide, or "#" to start a comment');
      this.position++;
      const factors = [value, this.reciprocal(() => this.signed())];
      value = buildAt(sign, () => product(factors));
    }
    return value;
  }

  private reciprocal(read: () => Expression): Expression {
    const start = this.peek();
    const divisor = read();
    this.scope.divisor?.(divisor, start);
    return buildAt(start, () => power(divisor, -1));
  }

  private signed(): Expression {
    const start = this.peek();
    if (++this.depth > MAX_NESTING) {
      throw unsupportedAt(start, `brackets and powers are nested deeper than the limit of ${MAX_NESTING}`);
    }
    let negative = false;
    while (this.peek().text === "+" || this.peek().text === "-") {
      if (this.tokens[this.position++].text === "-") negative = !negative;
    }
    const value = this.power();
    this.depth--;
    return negative ? buildAt(start, () => negate(value)) : value;
  }

  private power(): Expression {
    const start = this.peek();
    const base = this.atom();
    const next = this.peek();
    if (this.scope.julia && start.kind === "number" && !next.spaced && (next.kind === "name" || next.text === "(")) {
      const factors = [base, this.signed()];
      return buildAt(start, () => product(factors));
    }
    if (!this.accept("^")) return base;
    const exponent = this.signed();
    if (exponent.kind !== "number" || exponent.value.num < 0n) this.scope.divisor?.(base, start);
    return buildAt(next, () => realPower(base, exponent));
  }

  private atom(): Expression {
    const token = this.peek();
    if (token.kind === "name") return this.named();
    if (token.kind === "number") {
      this.position++;
      return buildAt(token, () => number(parseDecimal(token.text)));
    }
    if (!this.accept("(")) {
      const hint = token.text === "[" || token.text === "{" ? "; group with round brackets" : "";
      throw invalidAt(token, `expected a name, a number or "(", but found ${quoted(token)}${hint}`);
    }
    const inner = this.sum();
    this.close(token);
    return inner;
  }

  private close(opening: Token): void {
    if (this.accept(")")) return;
    throw this.peek().kind === "end" ? invalidAt(opening, 'this "(" is never closed; add a ")"') : this.unexpected();
  }

  private named(): Expression {
    const token = this.tokens[this.position++];
    const build = FUNCTIONS.get(token.text);
    const callable =
      this.peek().text === "(" && (this.scope.call?.(token.text) ?? (build && { arity: build.length, build }));
    if (callable) return this.call(token, callable);
    let primes = 0;
    while (this.accept("'")) primes++;
    const ofTime = this.peek().text === "(" && this.peek(1).text === "t" && this.peek(2).text === ")";
    if (ofTime && !isRefusedFunction(token)) this.position += 3;
    else if (this.peek().text === "(") throw this.unknownFunction(token);
    while (this.accept("'")) primes++;
    return this.scope.name(token, primes, ofTime);
  }

  private call(name: Token, { arity, build }: Callable): Expression {
    const opening = this.tokens[this.position++];
    const operands = [this.sum()];
    while (operands.length < arity && this.accept(",")) operands.push(this.sum());
    if (operands.length < arity || (this.peek().text === "," && !this.atDecimalComma())) {
      throw invalidAt(
        name,
        `${name.text} takes ${["one argument", "two arguments"][arity - 1] ?? `${arity} arguments`}`,
      );
    }
    this.close(opening);
    if (/^(log\d*|ln)$/.test(name.text)) this.scope.divisor?.(operands[0], name);
    return buildAt(name, () => build(...operands));
  }

  private unknownFunction(token: Token): InputError {
    const name = token.text;
    if (NOT_SMOOTH.test(name)) {
      return unsupportedAt(token, `${name} is not smooth; if the term depends on time alone, make it an input`);
    }
    if (UNSUPPORTED_FUNCTIONS.test(name)) {
      return unsupportedAt(token, `${name} is not supported; add a state for it, with its derivative as the rate`);
    }
    if (this.peek(1).text === "t" && this.peek(2).text === "-") {
      return unsupportedAt(token, `${name}(t - ...) is a delay, which is not supported; for a product write ${name}*(`);
    }
    if (FUNCTIONS.has(name.toLowerCase())) return invalidAt(token, `write ${name.toLowerCase()} in lower case`);
    if (name === "diff" || name === "df") return invalidAt(token, "a derivative may only stand alone on the left side");
    return invalidAt(this.peek(), `a "*" is missing, or ${quoted(token)} is an unknown function; write ${name}*(...)`);
  }

  private atDecimalComma(): boolean {
    const after = this.peek(1);
    return this.peek().text === "," && this.peek(-1).kind === "number" && after.kind === "number" && !after.spaced;
  }

  private unexpected(): InputError {
    const [before, token, after] = [this.peek(-1), this.peek(), this.peek(1)];
    if (this.atDecimalComma()) return invalidAt(token, `a decimal comma; write ${before.text}.${after.text}`);
    if (token.kind === "name" || token.kind === "number" || token.text === "(") {
      return invalidAt(token, `a "*" is missing before ${quoted(token)}; write ${before.text}*${token.text}`);
    }
    if (token.text === ")") return invalidAt(token, 'this ")" closes nothing; remove it, or add a "("');
    if (token.text === "=") return invalidAt(token, 'a second "="; put each equation on a line of its own');
    if (token.text === "[") return invalidAt(token, `indices are not read; write ${before.text}${after.text}`);
    if (token.text === "<" || token.text === ">") return unsupportedAt(token, "a comparison is not smooth");
    return invalidAt(token, `expected an operator, but found ${quoted(token)}`);
  }
}

function isRefusedFunction({ text }: Token): boolean {
  return NOT_SMOOTH.test(text) || UNSUPPORTED_FUNCTIONS.test(text);
}

/** Reads all the tokens, which hold no line end and finish with an `end`, as one expression. */
export function parseTokens(tokens: readonly Token[], scope: Scope): Expression {
  return new Parser(tokens, scope).whole();
}

/** Primes are part of a name here, so `y'` is a symbol. Throws InputError. */
export function parseExpression(text: string, definitions?: ReadonlyMap<string, Expression>): Expression {
  const tokens = tokenize(text, { internalNames: true }).filter(({ kind }) => kind !== "newline");
  return parseTokens(tokens, {
    name(token, primes) {
      const name = token.text + "'".repeat(primes);
      return definitions?.get(name) ?? symbol(name);
    },
  });
}
