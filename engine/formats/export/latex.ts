import { modelToJson } from "../../model/json.ts";
import { namesOf } from "../../model/model.ts";
import { Binding, type Notation, type Printed } from "../../model/print.ts";
import type { ExperimentJson, Model, ModelJson, Relation, StepFunction, Switch } from "../../model/types.ts";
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

type Row = [left: string, right: string];

function rowsOf(table: Readonly<Record<string, string>>, { name }: Notation, mark = ""): Row[] {
  return Object.entries(table).map(([left, right]) => [name(left) + mark, right]);
}

function equationRows({ definitions = {}, states, outputs }: ModelJson, notation: Notation): Row[] {
  return [...rowsOf(definitions, notation), ...rowsOf(states, notation, "'"), ...rowsOf(outputs, notation)];
}

/** The left and right side of each definition, state and output. */
export function latexEquations(model: Model, notation: Notation): Row[] {
  return equationRows(modelToJson({ ...model, nominal: undefined }, notation), notation);
}

const RELATIONS: Record<Relation, string> = { ">": ">", ">=": "\\ge", "=": "=" };
const STEPS: Record<StepFunction, (operand: string) => string> = {
  floor: (operand) => `\\lfloor ${operand} \\rfloor`,
  ceiling: (operand) => `\\lceil ${operand} \\rceil`,
  trunc: (operand) => `\\operatorname{trunc}${bracket(operand)}`,
  factorial: (operand) => `${bracket(operand)}!`,
};

function switchText(meaning: Switch<string>): string {
  if (meaning.kind !== "test") return STEPS[meaning.kind](meaning.operand);
  const tests = meaning.all.map(({ left, relation, right }) => `${left} ${RELATIONS[relation]} ${right}`);
  return `\\mathbf{1}_{${tests.join(",\\ ")}}`;
}

/** Aligned lines, each with the same remark at its end. */
function lines(rows: readonly Row[], sign = "=", remark = ""): string[] {
  return rows.map(([left, right]) => `${left} &${sign} ${right}${remark && ` && ${remark}`}`);
}

function regimeLines({ regimes, switches = regimes?.switches ?? {} }: ModelJson, notation: Notation): string[] {
  return [
    ...lines(Object.entries(switches).map(([name, meaning]) => [notation.name(name), switchText(meaning)])),
    ...(regimes?.events ?? []).flatMap(({ trigger, set, firesAtStart }) => {
      const remark = `\\text{when } ${trigger} \\text{ becomes 1${firesAtStart ? ", or starts so" : ""}}`;
      return lines(rowsOf(set, notation), "\\leftarrow", remark);
    }),
  ];
}

function experimentLines(name: string, experiment: ExperimentJson, notation: Notation): string[] {
  const { initial, set = {}, rest, events = [], start = "0", observe = [], steady = [] } = experiment;
  const listed = (title: string, outputs: readonly string[]) =>
    outputs.length > 0 ? [`&\\text{${title}: } ${outputs.map(notation.name).join(", ")}`] : [];
  return [
    `&\\text{Experiment } \\mathrm{${verbatim(name)}}`,
    ...lines(rowsOf(set, notation)),
    ...lines(rowsOf(initial, notation, `(${rest ? "-\\infty" : start})`)),
    ...lines(rowsOf(rest ?? {}, notation), "=", `\\text{for } t < ${start}`),
    ...(rest ? [`&\\text{at rest until } t = ${start}`] : []),
    ...events.flatMap(({ at, set }) => lines(rowsOf(set, notation), "\\leftarrow", `\\text{at } t = ${at}`)),
    ...listed("measured", observe),
    ...listed("measured at the steady state", steady),
  ];
}

export function writeLatex(model: Model, notes: readonly string[]): string[] {
  const notation = latexNotation(namesOf(model));
  const json = modelToJson({ ...model, nominal: undefined }, notation);
  const lists = Object.entries({ inputs: json.inputs, "unknown inputs": json.unknownInputs ?? [], known: json.known });
  const declarations = lists.flatMap(([title, names]) => (names.length > 0 ? `${title}: ${names.join(", ")}` : []));
  const environments = [
    [...lines(equationRows(json, notation)), ...regimeLines(json, notation)],
    ...Object.entries(json.experiments ?? {}).map(([name, stated]) => experimentLines(name, stated, notation)),
  ];
  return [
    ...comments("%", ["Needs the package amsmath.", ...notes, ...declarations]),
    ...environments.flatMap((rows) => ["\\begin{align*}", `  ${rows.join(" \\\\\n  ")}`, "\\end{align*}"]),
  ];
}
