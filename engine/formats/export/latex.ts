import { modelToJson } from "../../model/json.ts";
import { namesOf } from "../../model/model.ts";
import { Binding, type Notation, type Printed } from "../../model/print.ts";
import type { Model } from "../../model/types.ts";
import { comments, GREEK_LETTERS, greekName } from "./names.ts";

const GREEK_COMMANDS = new Set([
  ...GREEK_LETTERS.filter((name) => name !== "omicron"),
  ..."Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split(" "),
]);

/** A name letter by letter. Nothing in it can be a command. */
function verbatim(name: string): string {
  return name.replace(/[^A-Za-z0-9']/gu, (letter) => {
    const greek = greekName(letter);
    if (greek && GREEK_COMMANDS.has(greek)) return `{\\${greek}}`;
    if (letter === "_" || letter === "#") return `\\${letter}`;
    return /[\p{L}\p{N}]/u.test(letter) ? `\\text{${letter}}` : "?";
  });
}

function word(text: string, font: string): string {
  if (GREEK_COMMANDS.has(text)) return `\\${text}`;
  return text.length === 1 || /^\d+$/.test(text) ? verbatim(text) : `\\${font}{${verbatim(text)}}`;
}

/** `k12` as k with the index 12, `beta_d` as β with the index d. */
function typesetName(name: string): string {
  const [, stem, index] = /^(\p{L}+)(?:_|(?=\d))(.+)$/u.exec(name.normalize("NFKC")) ?? [];
  return stem ? `${word(stem, "mathit")}_{${word(index, "mathrm")}}` : word(name.normalize("NFKC"), "mathit");
}

function bracket(text: string): string {
  // Brackets that stretch cannot be broken across lines, so they are used only around fractions.
  return text.includes("\\frac") ? `\\left(${text}\\right)` : `(${text})`;
}

function juxtaposed(parts: readonly Printed[]): string {
  // Beside a name of several letters, a thin space would not show where the name ends.
  const sign = parts.some(({ text }) => /^\{?\\mathit/.test(text)) ? " \\cdot " : "\\,";
  return parts.map(({ text, binding }) => (binding === Binding.sum ? bracket(text) : text)).join(sign);
}

/** Of two names that would look alike, such as `x1` and `x_1`, both are written as they were typed. */
export function latexNotation(names: Iterable<string>): Notation {
  const owners = new Map<string, Set<string>>();
  const look = (name: string) => typesetName(name).replace(/[{}]/g, "");
  for (const name of names) owners.set(look(name), (owners.get(look(name)) ?? new Set<string>()).add(name));
  const typeset = (name: string) => {
    const isAmbiguous = [...(owners.get(look(name)) ?? [])].some((owner) => owner !== name);
    return isAmbiguous ? `\\mathit{${verbatim(name)}}` : typesetName(name);
  };
  return {
    decimals: "shorter",
    name: typeset,
    literal(text) {
      const [mantissa, exponent] = text.split("e");
      if (exponent === undefined) return { text, binding: Binding.atom };
      return { text: `${mantissa === "1" ? "" : `${mantissa} \\cdot `}10^{${exponent}}`, binding: Binding.product };
    },
    bracket,
    quotient(above, below) {
      if (below.length === 0) return juxtaposed(above);
      const [top, bottom] = [above, below].map((parts) => (parts.length === 1 ? parts[0].text : juxtaposed(parts)));
      return `\\frac{${top}}{${bottom}}`;
    },
    power: (base, exponent) => `{${base}}^{${exponent.text}}`,
    squareRoot: (argument) => `\\sqrt{${argument}}`,
    call: (name, argument) => `\\${name}${bracket(argument)}`,
  };
}

/** The left and right side of each definition, state and output. */
export function latexEquations(model: Model, notation: Notation): [string, string][] {
  const { definitions = {}, states, outputs } = modelToJson({ ...model, nominal: undefined }, notation);
  const rows = (table: Readonly<Record<string, string>>, mark = "") =>
    Object.entries(table).map(([name, right]): [string, string] => [notation.name(name) + mark, right]);
  return [...rows(definitions), ...rows(states, "'"), ...rows(outputs)];
}

export function writeLatex(model: Model, notes: readonly string[]): string[] {
  const equations = latexEquations(model, latexNotation(namesOf(model)));
  const lists = Object.entries({ inputs: model.inputs, known: model.known }).filter(([, names]) => names.length > 0);
  return [
    ...comments("%", [
      "Needs the package amsmath.",
      ...notes,
      ...lists.map(([title, names]) => `${title}: ${names.join(", ")}`),
    ]),
    "\\begin{align*}",
    equations.map(([left, right]) => `  ${left} &= ${right}`).join(" \\\\\n"),
    "\\end{align*}",
  ];
}
