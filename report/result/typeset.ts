import katex from "katex";
import { latexEquations, latexNotation } from "../../engine/formats/export/latex.ts";
import { escapeMarkup } from "../../engine/formats/markup.ts";
import { modelFromJson } from "../../engine/model/json.ts";
import { namesOf } from "../../engine/model/model.ts";
import { parseExpression } from "../../engine/model/parse.ts";
import { formatExpression, type Notation } from "../../engine/model/print.ts";
import type { ModelJson } from "../../engine/model/types.ts";
import type { Formulas, Result } from "../../engine/result.ts";

/** Typeset mathematics is about a hundred times as long as its source. Past these lengths, plain text is shown. */
const MAX_FORMULA_LENGTH = 1500;
const MAX_TABLE_LENGTH = 12_000;

/** Writes the names and formulas of one result as HTML. */
export class Typesetter {
  readonly #names: ReadonlySet<string>;
  readonly #notation: Notation;

  constructor({ model, reparametrization }: Result) {
    const models = [model, reparametrization?.model].flatMap((json) => (json ? [modelFromJson(json)] : []));
    this.#names = new Set(models.flatMap((each) => [...namesOf(each)]));
    this.#notation = latexNotation(this.#names);
  }

  /** With a full stop, and with a capital unless it starts with a name. */
  sentence(text: string): string {
    const capitalize = (word: string) => (this.#names.has(word) ? word : word[0].toUpperCase() + word.slice(1));
    return escapeMarkup(text.replace(/^[a-z]+(?=,? [^-+=*/])/, capitalize).replace(/\.?$/, "."));
  }

  name(name: string, suffix = ""): string {
    return math(this.#notation.name(name) + suffix);
  }

  names(names: readonly string[]): string {
    return names.map((name) => this.name(name)).join(", ");
  }

  formula(text: string, suffix = ""): string {
    if (text.length > MAX_FORMULA_LENGTH) return plain(text + suffix);
    return math(formatExpression(parseExpression(text), this.#notation) + suffix);
  }

  definitions(formulas: Formulas): string {
    const entries = Object.entries(formulas);
    const isLong = entries.flat().join().length > MAX_TABLE_LENGTH;
    return equations(entries.map(([name, text]) => [this.name(name), isLong ? plain(text) : this.formula(text)]));
  }

  model(json: ModelJson): string {
    const texts = [
      ...Object.entries(json.definitions ?? {}),
      ...Object.entries(json.states).map(([name, rate]) => [`${name}'`, rate]),
      ...Object.entries(json.outputs),
    ];
    const isLong =
      texts.flat().join().length > MAX_TABLE_LENGTH || texts.some(([, text]) => text.length > MAX_FORMULA_LENGTH);
    const rows = isLong
      ? texts.map((row) => row.map(plain))
      : latexEquations(modelFromJson(json), this.#notation).map((row) => row.map(math));
    const firstOutput = rows.length - Object.keys(json.outputs).length;
    return equations(rows, firstOutput);
  }
}

function math(latex: string): string {
  // Inline mathematics can break across lines, and display style keeps its fractions readable.
  return katex.renderToString(latex.replaceAll("\\frac", "\\dfrac"), { throwOnError: false, strict: "ignore" });
}

function plain(text: string): string {
  return `<code>${escapeMarkup(text)}</code>`;
}

function equations(rows: readonly (readonly string[])[], firstOutput = rows.length): string {
  const equals = math("=");
  const cells = rows.map(([left, right], index) => {
    const role = index >= firstOutput ? ' class="output"' : "";
    return `<tr${role}><th scope="row">${left}</th><td>${equals}</td><td>${right}</td></tr>`;
  });
  return `<div class="scroll"><table class="equations">${cells.join("")}</table></div>`;
}
