import type { Random } from "../../arithmetic/random.ts";
import { TransposedVandermonde } from "../vandermonde.ts";
import type { SmoothGroup } from "./logarithms.ts";
import type { Outline } from "./outline.ts";
import { DENOMINATOR, NUMERATOR, type Part, Parts } from "./parts.ts";
import { BATCH_SIZE, type Probe, type ProbeRunner, type Site } from "./probe-runner.ts";
import { Progression } from "./progression.ts";
import { Recurrence } from "./recurrence.ts";

/** Where a variable's exponent stands when a monomial is written as a few mixed-radix words. */
interface Digit {
  word: number;
  weight: number;
  radix: number;
}

/** Variables that share no output may share a digit, which keeps the words few. */
function assignDigits(outlines: readonly Outline[], count: number, capacity: number): Digit[] {
  const users = Array.from({ length: count }, (): Outline[] => []);
  for (const outline of outlines) for (const j of outline.variables) users[j].push(outline);
  const colours = new Array<number>(count).fill(-1);
  const radices: number[] = [];
  for (const j of [...users.keys()].sort((a, b) => users[b].length - users[a].length)) {
    const taken = new Set(users[j].flatMap(({ variables }) => variables.map((k) => colours[k])));
    let colour = 0;
    while (taken.has(colour)) colour++;
    colours[j] = colour;
    radices[colour] = users[j].reduce(
      (radix, { degrees }) => Math.max(radix, degrees.numerator + 1, degrees.denominator + 1),
      radices[colour] ?? 1,
    );
  }
  let next = { word: 0, weight: 1 };
  const digits = radices.map((radix) => {
    const place = next.weight * radix <= capacity ? next : { word: next.word + 1, weight: 1 };
    next = { word: place.word, weight: place.weight * radix };
    return { ...place, radix };
  });
  return colours.map((colour) => digits[colour]);
}

/**
 * Finds the terms of cores by Ben-Or and Tiwari's method. Along a geometric progression a
 * polynomial's values obey a recurrence with one root for each term, and the root's logarithm is
 * the monomial's first word. Each further word is read from how the term's weight changes when the
 * progression starts elsewhere.
 */
export class Discovery {
  private readonly group: SmoothGroup;
  private readonly base: Site;
  private readonly digits: Digit[];
  /** By word. */
  private readonly progressions: Progression[];

  constructor(group: SmoothGroup, runner: ProbeRunner, base: Site, outlines: readonly Outline[], random: Random) {
    const { field } = group;
    this.group = group;
    this.base = base;
    this.digits = assignDigits(outlines, base.point.length, group.order);
    const start = runner.randomPoint();
    const ratio = this.digits.map(({ word, weight }) => (word === 0 ? group.power(weight) : field.random(random)));
    const words = 1 + Math.max(0, ...this.digits.map((digit) => digit.word));
    this.progressions = Array.from({ length: words }, (_, word) => {
      const shifted = this.digits.map((digit, j) =>
        word > 0 && digit.word === word ? field.mul(start[j], group.power(digit.weight)) : start[j],
      );
      return new Progression(field, base, shifted, ratio);
    });
  }

  /** The numerator and the denominator; null after bad luck. */
  *discover(outline: Outline): Probe<Part[] | null> {
    const { field } = this.group;
    const parts = new Parts(field, outline, this.base);
    const recurrences = [new Recurrence(field), new Recurrence(field)];
    for (let count = 0; parts.known.includes(undefined); ) {
      count = Math.max(3, count + Math.ceil(Math.max(BATCH_SIZE / parts.cost, count / 16)));
      const sequences = yield* parts.values(this.progressions[0], count);
      if (sequences === null) return null;
      for (const side of [DENOMINATOR, NUMERATOR]) {
        const characteristic = !parts.known[side] && recurrences[side].update(sequences[side]);
        if (!characteristic) continue;
        const monomials = yield* this.decode(outline, parts, side, characteristic);
        if (!monomials || !(yield* parts.fit(side, monomials, this.progressions[0]))) return null;
      }
    }
    return parts.known as Part[];
  }

  private *decode(outline: Outline, parts: Parts, side: number, characteristic: number[]): Probe<number[][] | null> {
    const { group, progressions } = this;
    const { field } = group;
    const logarithms = group.rootLogarithms(characteristic);
    const count = logarithms.length;
    if (count === 0 || count < characteristic.length - 1) return null;
    const digits = outline.variables.map((variable) => this.digits[variable]);
    const monomials = logarithms.map(() => digits.map(() => 0));
    const write = (word: number, codes: number[]) => {
      for (const [j, digit] of digits.entries()) {
        if (digit.word !== word) continue;
        for (const [term, code] of codes.entries()) {
          monomials[term][j] = Math.floor(code / digit.weight) % digit.radix;
        }
      }
    };
    const words = [...new Set([0, ...digits.map((digit) => digit.word)])];
    if (words.length === 1) {
      write(0, logarithms);
      return monomials;
    }
    const nodes = logarithms.map((logarithm) => group.power(logarithm));
    const system = new TransposedVandermonde(field, nodes);
    let unshifted: number[] = [];
    for (const word of words) {
      const sequences = yield* parts.values(progressions[word], count);
      const weights = sequences && system.solve(sequences[side].slice(0, count));
      if (!weights || weights.includes(0)) return null;
      if (word === 0) unshifted = weights;
      else
        write(
          word,
          weights.map((weight, i) => group.logarithm(field.div(weight, unshifted[i]))),
        );
    }
    const rests = nodes.map((node, term) =>
      group.logarithm(field.div(node, parts.monomialAt(monomials[term], progressions[0].ratio))),
    );
    write(0, rests);
    return monomials;
  }
}
